package designate.randomization;

import designate.design.Comparison;
import designate.moments.DesignException;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Assignments that are listed one by one, such as those that a constrained design kept. */
public final class GivenSet implements Reassignments {
  private final int[] listed;
  private final int units;
  private final boolean exact;
  private final boolean pairwise;

  /**
   * Takes the set for a comparison's two arms.
   *
   * @param listed the arms of all the roster's units, one assignment after another
   * @param exact whether this is the whole set, and not a sample of it
   */
  public GivenSet(Comparison comparison, int[] listed, boolean exact) {
    this.listed = listed;
    this.exact = exact;
    int[] actual = comparison.sample().roster().arm();
    units = actual.length;
    IntPredicate inPair = arm -> arm == comparison.treated() || arm == comparison.control();
    pairwise =
        IntStream.range(0, listed.length)
            .allMatch(i -> inPair.test(listed[i]) == inPair.test(actual[i % units]));
  }

  @Override
  public int count() {
    return listed.length / units;
  }

  @Override
  public boolean exact() {
    return exact;
  }

  @Override
  public int[] arms(int index) {
    return Arrays.copyOfRange(listed, index * units, (index + 1) * units);
  }

  @Override
  public boolean pairwise() {
    return pairwise;
  }

  @Override
  public boolean keepClusters(Comparison comparison) {
    try {
      return IntStream.range(0, count())
          .mapToObj(i -> SameRows.reassigned(comparison, arms(i)).chosen())
          .allMatch(chosen -> Arrays.equals(chosen, comparison.chosen()));
    } catch (DesignException noComparison) {
      return false;
    }
  }
}
