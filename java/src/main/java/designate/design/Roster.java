package designate.design;

import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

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

  /** Returns the number of units in each block. */
  public int[] perBlock() {
    int[] counts = new int[blocks()];
    for (int from = 0; from < block.length; from += counts[block[from]]) {
      counts[block[from]] = endOfBlock(from) - from;
    }
    return counts;
  }

  // Steps double until they leave the block, so that large blocks and small are both quick.
  private int endOfBlock(int unit) {
    int last = unit;
    int step = 1;
    while (step > 0) {
      boolean inside = step < block.length - last && block[last + step] == block[unit];
      last += inside ? step : 0;
      step = inside ? 2 * step : step / 2;
    }
    return last + 1;
  }

  /**
   * Returns the units whose arms differ in the nearest of some assignments.
   *
   * @param listed the arms of all the units, one assignment after another
   */
  public int[] differences(int[] listed) {
    return IntStream.range(0, listed.length / arm.length)
        .mapToObj(
            a ->
                IntStream.range(0, arm.length)
                    .filter(j -> listed[a * arm.length + j] != arm[j])
                    .toArray())
        .min(Comparator.comparingInt(units -> units.length))
        .orElseThrow();
  }

  /** Returns whether another assignment gives each block the same number of units in each arm. */
  public boolean isPermutedBy(int[] other) {
    return Arrays.equals(sortedCells(arm), sortedCells(other));
  }

  private long[] sortedCells(int[] arms) {
    return IntStream.range(0, block.length)
        .mapToLong(j -> ((long) block[j] << Integer.SIZE) + arms[j])
        .sorted()
        .toArray();
  }

  Roster select(int[] units) {
    return new Roster(Vectors.gather(block, units), Vectors.gather(arm, units));
  }
}
