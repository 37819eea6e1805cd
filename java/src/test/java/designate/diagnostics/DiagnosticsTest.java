package designate.diagnostics;

import static designate.Checks.assertClose;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import designate.SimulatedTrial;
import designate.design.Roster;
import designate.estimate.Assignment;
import designate.estimate.Grouping;
import designate.inference.Analysis;
import designate.inference.Estimate;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.simulation.Assignments;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;

class DiagnosticsTest {
  private final SimulatedTrial trial = new SimulatedTrial(SimulatedTrial.LARGE_BLOCKS, 1);
  private final Analysis analysis = trial.analyse(trial.y, Options.defaults());

  @Test
  void thePooledSlopesAreTheIccWeightedMix() {
    ClusterMoments moments = analysis.moments();
    SlopeDecomposition slopes =
        SlopeDecomposition.of(moments, Grouping.ofBlocks(moments.clusters())::residuals);
    double[][] icc = new TreatmentCollinearity(moments).icc().matrix();
    double[] gap = MathArrays.ebeSubtract(slopes.between(), slopes.within());
    for (int c = 0; c < 2; c++) {
      assertClose(
          slopes.within()[c] + MathArrays.linearCombination(icc[c], gap), slopes.pooled()[c]);
    }
  }

  @Test
  void influenceIsTheChangeFromFittingAClusterExactly() {
    double residual = analysis.fit().residuals()[4];
    double[] smoothed = trial.column(i -> trial.y[i] - (trial.cluster[i] == 4 ? residual : 0));
    Influence influence = Influence.of(analysis.fit());
    assertClose(
        analysis.estimate().value()
            - trial.analyse(smoothed, Options.defaults()).estimate().value(),
        influence.shifts()[4]);
    assertClose(1, StatUtils.sum(influence.varianceShares()));
  }

  @Test
  void theConditionsFollowTheirFormulasByHand() {
    double[] weights = {1, 3, 2, 2};
    Clusters clusters = new Clusters(new int[] {4}, weights, weights);
    Assignment assignment = new Assignment(clusters, new boolean[] {false, false, true, true});
    ClusterMoments moments = ClusterMoments.ofMeans(clusters, new double[] {0, 4, 1, 2});
    LimitConditions conditions =
        LimitConditions.of(new Analysis(moments, assignment, Options.defaults()).fit());
    assertArrayEquals(new double[] {0.25, 0.25}, conditions.dominance(), 1e-12);
    assertArrayEquals(new double[] {0.125, 0}, conditions.weightSpread(), 1e-12);
    assertClose(0.25 * 3 / 2, conditions.ratioBias());
    assertClose(1, OutcomeIcc.of(moments, assignment));
  }

  @Test
  void overAllAssignmentsTheBalanceStatisticAveragesItsDf() {
    SimulatedTrial small = new SimulatedTrial(new int[][] {{2, 3}, {1, 2}}, 2);
    ClusterMoments moments = small.moments(2, small.x1, small.x2, small.y);
    Assignments all = new Assignments(small.clustersPerBlock, new int[] {3, 2}, 30, 0);
    double sum = 0;
    for (int i = 0; i < all.count(); i++) {
      sum +=
          new Balance(moments, new Assignment(moments.clusters(), all.get(i)))
              .jointTest()
              .orElseThrow()
              .statistic();
    }
    assertClose(2, sum / all.count());
  }

  @Test
  void attritionCountsEveryoneButComparesOnlyWholeBlocks() {
    Attrition attrition =
        Attrition.of(
            new Roster(new int[] {0, 0, 0, 0, 1}, new int[] {0, 0, 1, 1, 1}),
            1,
            0,
            Options.defaults(),
            new double[] {10, 10, 10, 10, 10},
            new double[] {0, 2, 3, 5, 10});
    assertArrayEquals(
        new double[] {0.4, 0.1, 0.6},
        new double[] {attrition.overall(), attrition.control(), attrition.treated()},
        1e-12);
    // The control arm lost fewer than five of its 20, so the variance allows for one more.
    assertClose(new Estimate(0.3, Math.sqrt(0.02 + 1.0 / (20 * 20)), 2), attrition.differential());
  }
}
