package designate.randomization;

import designate.design.Comparison;
import designate.design.Roster;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Exchanges some clusters between two arms within their blocks. The others stay as they were. */
public final class Exchanges implements Reassignments {
  private final Roster roster;
  private final int treated;
  private final int control;
  private final int[] units;
  private final int[] inBlock;
  private final int[] treatedInBlock;
  private final BlockedDraws assignments;

  /**
   * Prepares the exchanges for a comparison.
   *
   * @param all whether the two arms' clusters that are not in the comparison take part too
   */
  public Exchanges(Comparison comparison, boolean all, int draws, long seed) {
    roster = comparison.sample().roster();
    treated = comparison.treated();
    control = comparison.control();
    int[] candidates =
        all
            ? IntStream.range(0, roster.arm().length).filter(this::inPair).toArray()
            : comparison.units();
    inBlock = countByBlock(Arrays.stream(candidates));
    treatedInBlock =
        countByBlock(Arrays.stream(candidates).filter(u -> roster.arm()[u] == treated));
    units = Arrays.stream(candidates).filter(u -> isMixed(roster.block()[u])).toArray();
    int[] mixed = IntStream.range(0, inBlock.length).filter(this::isMixed).toArray();
    assignments =
        new BlockedDraws(
            Vectors.gather(inBlock, mixed), Vectors.gather(treatedInBlock, mixed), draws, seed);
  }

  private boolean inPair(int unit) {
    return roster.arm()[unit] == treated || roster.arm()[unit] == control;
  }

  private boolean isMixed(int block) {
    return treatedInBlock[block] > 0 && treatedInBlock[block] < inBlock[block];
  }

  private int[] countByBlock(IntStream some) {
    int[] counts = new int[roster.blocks()];
    some.forEach(unit -> counts[roster.block()[unit]]++);
    return counts;
  }

  @Override
  public int count() {
    return assignments.count();
  }

  @Override
  public boolean exact() {
    return assignments.exact();
  }

  @Override
  public int[] arms(int index) {
    int[] arms = roster.arm().clone();
    boolean[] drawn = assignments.get(index);
    for (int j = 0; j < units.length; j++) {
      arms[units[j]] = drawn[j] ? treated : control;
    }
    return arms;
  }

  @Override
  public boolean pairwise() {
    return true;
  }

  // A block may or may not hold both arms if it has several clusters that one arm has room for.
  @Override
  public boolean keepClusters(Comparison comparison) {
    int[] present = countByBlock(Arrays.stream(comparison.sample().units()).filter(this::inPair));
    return IntStream.range(0, present.length)
        .filter(b -> isMixed(b) && present[b] > 1)
        .allMatch(b -> present[b] > Math.max(treatedInBlock[b], inBlock[b] - treatedInBlock[b]));
  }
}
