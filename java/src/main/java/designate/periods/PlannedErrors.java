package designate.periods;

import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** The covariance of a planned panel's unit means, less the baseline times its slope. */
final class PlannedErrors {
  private final Panel panel;
  private final double within;
  private final DMatrixRMaj[] ofCluster;

  /**
   * Works out each cluster's matrix.
   *
   * @param adjusted the covariance that the covariates leave
   * @param plain that of the outcome itself, which the baseline has since it is not adjusted
   */
  PlannedErrors(Panel panel, PeriodCovariance adjusted, PeriodCovariance plain) {
    this.panel = panel;
    within = adjusted.within();
    int[][] before = baselinePeriods(panel.timeline());
    double[] weights = panel.weights();
    double[] withBaseline = new double[weights.length];
    double[] ofBaseline = new double[weights.length];
    for (int unit = 0; panel.hasBaseline() && unit < weights.length; unit++) {
      int[] own = before[panel.owner(unit)];
      withBaseline[unit] = adjusted.ofAverages(new int[] {panel.period(unit)}, own, weights[unit]);
      ofBaseline[unit] = plain.ofAverages(own, own, weights[unit]);
    }
    double spread = Vectors.dot(weights, ofBaseline);
    double slope = spread > 0 ? Vectors.dot(weights, withBaseline) / spread : 0;
    ofCluster = new DMatrixRMaj[panel.clusters()];
    for (int j = 0; j < ofCluster.length; j++) {
      int[] members = panel.members(j);
      ofCluster[j] = new DMatrixRMaj(members.length, members.length);
      for (int i = 0; i < ofCluster[j].getNumElements(); i++) {
        int one = members[i / members.length];
        int other = members[i % members.length];
        ofCluster[j].set(
            i,
            adjusted.of(panel.period(one), panel.period(other), weights[one])
                + slope * (slope * ofBaseline[one] - withBaseline[one] - withBaseline[other]));
      }
    }
  }

  /** Returns the periods that make each cluster's baseline. */
  static int[][] baselinePeriods(Timeline timeline) {
    boolean[] counted = Baseline.strata(timeline);
    IntStream.Builder[] periods = new IntStream.Builder[timeline.clusters()];
    Arrays.setAll(periods, j -> IntStream.builder());
    for (int unit = 0; unit < timeline.clusterOfUnit().length; unit++) {
      if (counted[timeline.roster().block()[unit]]) {
        periods[timeline.clusterOfUnit()[unit]].add(timeline.period(unit));
      }
    }
    return Arrays.stream(periods).map(own -> own.build().toArray()).toArray(int[][]::new);
  }

  /** Returns the covariance of each unit's error with a combination of them all. */
  double[] times(double[] coefficients) {
    double[] product = new double[coefficients.length];
    for (int j = 0; j < ofCluster.length; j++) {
      int[] members = panel.members(j);
      double[] own = ofCluster(j, coefficients);
      for (int i = 0; i < members.length; i++) {
        product[members[i]] = own[i];
      }
    }
    return product;
  }

  private double[] ofCluster(int cluster, double[] coefficients) {
    double[] own = Vectors.gather(coefficients, panel.members(cluster));
    return CommonOps_DDRM.mult(ofCluster[cluster], DMatrixRMaj.wrap(own.length, 1, own), null).data;
  }

  /** Returns the variance of one cluster's part of a combination. */
  double variance(int cluster, double[] coefficients) {
    return Vectors.dot(
        Vectors.gather(coefficients, panel.members(cluster)), ofCluster(cluster, coefficients));
  }

  /** Returns the variance of a combination. */
  double variance(double[] coefficients) {
    return Math.max(0, Vectors.dot(coefficients, times(coefficients)));
  }

  /**
   * Returns the variance ratio on which the mixed model's estimate settles as clusters are added.
   * It minimizes the expected deviance, whether or not a random intercept is the truth.
   */
  double varianceRatio() {
    double[] weights = panel.weights();
    double[] ofTotals = new double[ofCluster.length];
    double squares = 0;
    for (int j = 0; j < ofTotals.length; j++) {
      ofTotals[j] = variance(j, weights);
      int[] members = panel.members(j);
      for (int i = 0; i < members.length; i++) {
        double size = weights[members[i]];
        squares += (size - 1) * within + size * ofCluster[j].get(i, i);
      }
    }
    double total = squares;
    return RandomIntercept.minimize(
        panel,
        ratio -> {
          RandomIntercept intercept = new RandomIntercept(panel, ratio);
          double left = total;
          for (int j = 0; j < ofTotals.length; j++) {
            left -= intercept.doublePull(j) * ofTotals[j];
          }
          return panel.strata().totalWeight() * Math.log(left) + intercept.logDeterminant();
        });
  }
}
