package designate.planning;

import static designate.Checks.assertClose;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.estimate.Assignment;
import designate.estimate.Level;
import designate.inference.Power;
import designate.inference.Scale;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.numeric.Distributions;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.ChiSquaredDistribution;
import org.apache.commons.math3.random.MersenneTwister;
import org.apache.commons.math3.random.RandomGenerator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class PlanTest {
  private final PlanningValues values =
      new PlanningValues(30, 0.5, 0.4, 0.05, 0.2, 0.1, 2, 0.6, 0.3);

  @ParameterizedTest
  @ValueSource(doubles = {0.05, 1e-4, 1e-8})
  void powerOnTwoDfEqualsItsClosedFormAtAnyLevel(double alpha) {
    double squared = 2 + Math.pow(Distributions.criticalT(alpha, 2), 2);
    for (double shift = 0.1; shift < 1e6; shift *= 3) {
      double expected = 1 - (1 - alpha) * Math.exp(-shift * shift / squared);
      assertEquals(expected, new Power(1, 2, alpha).at(shift), 1e-9);
    }
  }

  @Test
  void effectIsFoundForAnyDfAndLevel() {
    for (double df : new double[] {0.5, 1, 1.3, 7, 300, 1e7}) {
      for (double alpha : new double[] {0.5, 1e-4, 1e-10}) {
        Power test = new Power(3, df, alpha);
        assertEquals(alpha, test.at(0), 1e-7);
        assertEquals(0.999999, test.at(test.detectableEffect(0.999999)), 1e-9);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(Scale.class)
  void theThreeQuestionsAgree(Scale scale) {
    Plan plan =
        new Plan(
            values,
            new PlannedOutcome.Binary(0.3, scale, 0.8, 0.6),
            m -> m / 2,
            0.5,
            0.05,
            null,
            OptionalDouble.empty(),
            null);
    for (boolean up : new boolean[] {false, true}) {
      double effect = plan.detectableEffect(80, 0.9, up);
      assertEquals(up, effect > 0);
      assertClose(0.9, plan.power(80, effect));
      assertEquals(80, plan.requiredClusters(effect, 0.8999, 2, 1000).orElseThrow());
      assertEquals(82, plan.requiredClusters(effect, 0.9001, 2, 1000).orElseThrow());
      assertTrue(plan.requiredClusters(effect, 0.9, 2, 78).isEmpty());
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {6, 24, 300, 40_000})
  void nearlyEqualSizesGiveTheExactPower(int clusters) {
    PlanningValues nearly = new PlanningValues(30, 1e-6, 1e-6, 0.05, 0, 0, 0, 0.6, 1);
    double error = Math.sqrt(4 * (0.05 + 0.95 / 30) / clusters);
    for (int blocks : new int[] {1, clusters / 2}) {
      Power exact = new Power(error, blocks == 1 ? clusters - 2 : blocks - 1, 0.05);
      PlannedPower sampled =
          new ParallelDesign(nearly, clusters, blocks, 0.5, 0.05, OptionalDouble.empty()).power();
      assertEquals(exact.df(), sampled.average().df(), 0.01 * exact.df());
      assertEquals(0.8, sampled.at(exact.detectableEffect(0.8)), 0.012);
      assertEquals(0.05, sampled.at(0), 0.005);
    }
  }

  @Test
  void enoughSmallBlocksGetTheHajekModel() {
    // With 2 of 10 treated, the risk of bias is about 0.5 cv times the root of the blocks' number.
    PlanningValues even = new PlanningValues(30, 0.05, 0.05, 0.05, 0, 0, 0, 1, 1);
    assertEquals(
        0, new ParallelDesign(even, 1000, 100, 0.2, 0.05, OptionalDouble.empty()).power().hajek());
    assertEquals(
        1, new ParallelDesign(even, 2500, 250, 0.2, 0.05, OptionalDouble.empty()).power().hajek());
  }

  @Test
  void iccIntervalCoversWithUnequalClusters() {
    RandomGenerator random = new MersenneTwister(1);
    int count = 24;
    double icc = 0.1;
    double[] sizes =
        IntStream.range(0, count)
            .mapToDouble(j -> Math.ceil(20 * Math.exp(0.7 * random.nextGaussian())))
            .toArray();
    Clusters clusters = new Clusters(new int[] {12, 12}, sizes, sizes);
    boolean[] treated = new boolean[count];
    IntStream.range(0, count).forEach(j -> treated[j] = j % 2 == 0);
    var within = new ChiSquaredDistribution(random, clusters.persons() - count);
    int covered = 0;
    for (int trial = 0; trial < 3000; trial++) {
      double[] means = new double[count];
      for (int j = 0; j < count; j++) {
        means[j] = Math.sqrt(icc + (1 - icc) / sizes[j]) * random.nextGaussian();
      }
      double[][] squares = {{(1 - icc) * within.sample()}};
      ClusterMoments moments =
          new ClusterMoments(
              clusters, 0, new double[1], new double[][] {means}, squares, new double[count], null);
      double[] limits =
          new EarlierTrial(moments, new Assignment(clusters, treated), Level.PERSON)
              .iccInterval(0.05);
      covered += limits[0] < icc && icc < limits[1] ? 1 : 0;
    }
    assertEquals(0.95, covered / 3000.0, 0.015);
  }
}
