package designate.periods;

import static org.junit.jupiter.api.Assertions.assertEquals;

import designate.estimate.Model;
import designate.inference.Options;
import designate.numeric.Vectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.random.Well19937c;
import org.junit.jupiter.api.Test;

/** The planned variance, against formulas for clusters of equal size. */
class PlannedAnalysisTest {
  private static final int CLUSTERS = 12;
  private static final double SIZE = 20;
  private static final double BETWEEN = 0.1;
  private static final double WITHIN = 0.9;

  private static PlannedAnalysis plan(Model model, Persistence persistence, int[]... sequences) {
    int[] counts =
        IntStream.range(0, sequences.length).map(s -> CLUSTERS / sequences.length).toArray();
    PeriodCovariance covariance =
        new PeriodCovariance(BETWEEN, WITHIN, persistence, sequences[0].length);
    return PlannedAnalysis.of(
        Schedule.of(sequences).timeline(new int[][] {counts}),
        Vectors.filled(CLUSTERS, SIZE),
        covariance,
        covariance,
        Options.defaults().with(model),
        new Well19937c(1));
  }

  @Test
  void theMixedModelHasTheVarianceOfHusseyAndHughes() {
    int[][] wedge = {{0, 1, 1, 1}, {0, 0, 1, 1}, {0, 0, 0, 1}};
    double treated = 4 * (3 + 2 + 1);
    double byPeriod = 4 * 4 + 8 * 8 + 12 * 12;
    double byCluster = 4 * (9 + 4 + 1);
    double sampling = WITHIN / SIZE;
    double expected =
        CLUSTERS
            * sampling
            * (sampling + 4 * BETWEEN)
            / ((CLUSTERS * treated - byPeriod) * sampling
                + (treated * treated + CLUSTERS * 4 * treated - 4 * byPeriod - CLUSTERS * byCluster)
                    * BETWEEN);
    assertEquals(
        expected,
        plan(Model.MIXED, new Persistence(1, false, 0), wedge).variance(),
        1e-9 * expected);
  }

  @Test
  void aBaselineRoundRemovesItsSquaredCorrelation() {
    double variance = BETWEEN + WITHIN / SIZE;
    double correlation = (0.8 * BETWEEN + 0.5 * WITHIN / SIZE) / variance;
    PlannedAnalysis plan =
        plan(Model.INTERACTED, new Persistence(0.8, false, 0.5), new int[][] {{0, 0}, {0, 1}});
    assertEquals(4 * variance * (1 - correlation * correlation) / CLUSTERS, plan.variance(), 1e-12);
  }

  @Test
  void aDecayingCorrelationEntersByTheDistanceInPeriods() {
    double ofMean = (3 * (BETWEEN + WITHIN / SIZE) + BETWEEN * (4 * 0.5 + 2 * 0.25)) / 9;
    PlannedAnalysis plan =
        plan(Model.INTERACTED, new Persistence(0.5, true, 0), new int[][] {{0, 0, 0}, {1, 1, 1}});
    assertEquals(4 * ofMean / CLUSTERS, plan.variance(), 1e-12);
    assertEquals(plan.variance(), plan.expectedVariance(), 1e-12);
    assertEquals(CLUSTERS - 2, plan.df(), 1e-9);
  }
}
