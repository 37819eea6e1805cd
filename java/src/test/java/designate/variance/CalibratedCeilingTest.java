package designate.variance;

import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.SimulatedTrial;
import designate.estimate.Assignment;
import designate.estimate.Model;
import designate.inference.Analysis;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.MomentAccumulator;
import designate.moments.RowSelection;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.random.MersenneTwister;
import org.apache.commons.math3.random.RandomGenerator;
import org.junit.jupiter.api.Test;

class CalibratedCeilingTest {
  @Test
  void theCeilingIsNeverBelowTheVarianceAndMeetsItInLargeTrials() {
    double tightest = Double.POSITIVE_INFINITY;
    for (int seed = 1; seed <= 60; seed++) {
      SimulatedTrial trial =
          new SimulatedTrial(new int[][] {{3 + seed, 4}, {2 * seed, 3 * seed + 2}}, seed);
      for (Model model : List.of(Model.INTERACTED, Model.RESTRICTED)) {
        CalibratedVariance calibrated =
            new CalibratedVariance(trial.analyse(trial.y, Options.defaults().with(model)).fit());
        Variance exact = calibrated.ofAverage();
        for (Variance ceiling : calibrated.ceiling().stream().toList()) {
          assertTrue(ceiling.value() >= exact.value() && ceiling.df() <= exact.df());
          tightest = Math.min(tightest, ceiling.value() / exact.value());
        }
      }
    }
    assertTrue(tightest < 1.05);
  }

  @Test
  void theCeilingHoldsWithManyCovariatesWhetherOrNotOneVariesBetweenClusters() {
    for (double shift : new double[] {0, 1, 2, 8}) {
      CalibratedVariance calibrated = new CalibratedVariance(withOneClusterApart(shift).fit());
      Variance exact = calibrated.ofAverage();
      Variance ceiling = calibrated.ceiling().orElseThrow();
      assertTrue(ceiling.value() >= exact.value() && ceiling.df() <= exact.df());
    }
  }

  // Forty clusters of 300 rows and 30 covariates. The first cluster is apart on the first
  // covariate.
  private static Analysis withOneClusterApart(double shift) {
    RandomGenerator random = new MersenneTwister(1);
    int[] cluster = IntStream.range(0, 12_000).map(i -> i % 40).toArray();
    double[][] columns = new double[31][cluster.length];
    for (double[] column : columns) {
      Arrays.setAll(column, i -> random.nextGaussian());
    }
    double[] weights = new double[cluster.length];
    Arrays.fill(weights, 1);
    boolean[] treated = new boolean[40];
    for (int i = 0; i < cluster.length; i++) {
      treated[cluster[i]] = cluster[i] % 2 == 0;
      columns[0][i] += cluster[i] == 0 ? shift : 0;
      columns[30][i] += cluster[i] == 0 ? 3 : 0;
    }
    MomentAccumulator accumulator = new MomentAccumulator(30, 1);
    accumulator.add(RowSelection.of(cluster, weights), columns);
    ClusterMoments moments = accumulator.finish(new int[] {40});
    return new Analysis(moments, new Assignment(moments.clusters(), treated), Options.defaults());
  }
}
