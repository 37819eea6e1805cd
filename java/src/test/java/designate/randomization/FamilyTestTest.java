package designate.randomization;

import static designate.Checks.assertClose;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.design.Comparison;
import designate.design.Roster;
import designate.design.Sample;
import designate.inference.Options;
import designate.moments.Estimand;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.inference.TTest;
import org.junit.jupiter.api.Test;

/** Randomization tests of eight clusters, against Welch's t over all 70 assignments. */
class FamilyTestTest {
  private static final int ACTUAL = 0b11110000;
  private static final double[][] OUTCOMES = {
    {1, 3, 2, 6, 5, 9, 7, 8.5}, {4, 1, 3, 2, 2.5, 6, 3.5, 1.5}, {2, 2.2, 5, 1, 4, 7, 3, 6}
  };
  private static final int[] ASSIGNMENTS =
      IntStream.range(0, 256).filter(bits -> Integer.bitCount(bits) == 4).toArray();

  private static double welch(double[] outcome, int bits, double tau) {
    double[][] arms = new double[2][];
    Arrays.setAll(
        arms,
        arm ->
            IntStream.range(0, 8)
                .filter(j -> (bits >> j & 1) == arm)
                .mapToDouble(j -> outcome[j] - tau * (ACTUAL >> j & 1))
                .toArray());
    return Math.abs(new TTest().t(arms[1], arms[0]));
  }

  private static double share(double bar, double tau, double[]... outcomes) {
    return Arrays.stream(ASSIGNMENTS)
            .filter(bits -> Arrays.stream(outcomes).anyMatch(y -> welch(y, bits, tau) > bar - 1e-9))
            .count()
        / 70.0;
  }

  private static double probability(double[] outcome, double tau) {
    return share(welch(outcome, ACTUAL, tau), tau, outcome);
  }

  private static List<NullDistribution> distributions() {
    Roster roster = new Roster(new int[8], new int[] {0, 0, 0, 0, 1, 1, 1, 1});
    List<Comparison> family =
        Arrays.stream(OUTCOMES)
            .map(y -> Sample.ofMeans(roster, Vectors.filled(8, 1), y, Estimand.INDIVIDUAL))
            .map(sample -> new Comparison(sample, 1, 0))
            .toList();
    FamilyTest test =
        new FamilyTest(family, Options.defaults(), new Exchanges(family.get(0), true, 100, 1));
    IntStream.range(0, test.steps()).forEach(test::run);
    return test.result();
  }

  @Test
  void probabilitiesAreThoseOfEnumeration() {
    List<NullDistribution> tests = distributions();
    for (int k = 0; k < OUTCOMES.length; k++) {
      assertTrue(tests.get(k).exact());
      assertClose(probability(OUTCOMES[k], 0), tests.get(k).probability(0));
      assertClose(probability(OUTCOMES[k], 1.3), tests.get(k).probability(1.3));
    }
  }

  @Test
  void theIntervalEndsWhereTheTestBeginsToReject() {
    double[] ends = distributions().get(0).interval(0.1);
    for (int side = 0; side < 2; side++) {
      double outwards = (2 * side - 1) * 1e-4;
      assertTrue(probability(OUTCOMES[0], ends[side] - outwards) > 0.1);
      assertTrue(probability(OUTCOMES[0], ends[side] + outwards) <= 0.1);
    }
  }

  @Test
  void westfallYoungStepsDownFromTheLargestStatistic() {
    double[] adjusted = WestfallYoung.of(distributions(), 0);
    double first = share(welch(OUTCOMES[0], ACTUAL, 0), 0, OUTCOMES);
    double second = share(welch(OUTCOMES[2], ACTUAL, 0), 0, OUTCOMES[2], OUTCOMES[1]);
    assertClose(first, adjusted[0]);
    assertClose(Math.max(first, second), adjusted[2]);
    assertClose(Math.max(second, probability(OUTCOMES[1], 0)), adjusted[1]);
  }

  @Test
  void everyAssignmentOfSeveralArmsIsListedOnce() {
    Allocation allocation = new Allocation(new int[][] {{1, 2, 1}, {2, 0, 1}});
    Set<String> seen = new HashSet<>();
    for (int rank = 0; rank < allocation.possible(); rank++) {
      int[] arms = allocation.assignment(rank);
      assertEquals(4, Arrays.stream(arms, 0, 4).sum());
      seen.add(Arrays.toString(arms));
    }
    assertEquals(12 * 3, seen.size());
  }
}
