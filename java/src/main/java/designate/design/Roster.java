package designate.design;

import designate.numeric.Vectors;

/**
 * Every cluster that was assigned, whether or not any of its rows can be used. The clusters, here
 * called units, are numbered block by block.
 *
 * @param block each unit's block, ascending
 * @param arm each unit's arm
 */
public record Roster(int[] block, int[] arm) {
  /** Returns the number of blocks, up to the last that has a unit. */
  public int blocks() {
    return block.length == 0 ? 0 : block[block.length - 1] + 1;
  }

  Roster select(int[] units) {
    return new Roster(Vectors.gather(block, units), Vectors.gather(arm, units));
  }
}
