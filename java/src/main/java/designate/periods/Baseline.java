package designate.periods;

import designate.design.Sample;
import designate.moments.ClusterMoments;
import java.util.Arrays;

/** Each cluster's mean outcome before any cluster of its block was treated, as a covariate. */
final class Baseline {
  private Baseline() {}

  /**
   * Returns that mean for some of the roster's units, and then an indicator if any lacks it. There
   * are no columns if all do.
   *
   * @param ends for each block, the first period after its baseline
   */
  static double[][] columns(Timeline timeline, Sample sample, int[] units, int[] ends) {
    ClusterMoments moments = sample.moments();
    double[] weights = new double[timeline.clusters()];
    double[] totals = new double[weights.length];
    for (int j = 0; j < sample.units().length; j++) {
      int unit = sample.units()[j];
      if (timeline.period(unit) < ends[timeline.block(unit)]) {
        double weight = moments.clusters().weights()[j];
        weights[timeline.clusterOfUnit()[unit]] += weight;
        totals[timeline.clusterOfUnit()[unit]] += weight * moments.means()[moments.covariates()][j];
      }
    }
    double[][] columns = new double[2][units.length];
    int lacking = 0;
    for (int j = 0; j < units.length; j++) {
      int cluster = timeline.clusterOfUnit()[units[j]];
      if (weights[cluster] > 0) {
        columns[0][j] = totals[cluster] / weights[cluster];
      } else {
        columns[1][j] = 1;
        lacking++;
      }
    }
    return Arrays.copyOf(columns, lacking == units.length ? 0 : lacking == 0 ? 1 : 2);
  }

  /** Returns moments with further covariates, which are constant within units, after the others. */
  static ClusterMoments joined(ClusterMoments moments, double[][] columns) {
    int covariates = moments.covariates();
    int size = covariates + columns.length + 1;
    double[][] means = Arrays.copyOf(moments.means(), size);
    System.arraycopy(columns, 0, means, covariates, columns.length);
    means[size - 1] = moments.means()[covariates];
    double[] origin = Arrays.copyOf(Arrays.copyOf(moments.origin(), covariates), size);
    origin[size - 1] = moments.origin()[covariates];
    double[] within = new double[size * size];
    for (int r = 0; r <= covariates; r++) {
      for (int c = 0; c <= covariates; c++) {
        within[(r < covariates ? r : size - 1) * size + (c < covariates ? c : size - 1)] =
            moments.within(0, r, c);
      }
    }
    return new ClusterMoments(
        moments.clusters(),
        size - 1,
        origin,
        means,
        new double[][] {within},
        moments.outcomeSquares(),
        null);
  }
}
