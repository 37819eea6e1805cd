package designate.variance;

import designate.estimate.AdjustedMeans;
import designate.estimate.Regression;
import designate.moments.ClusterMoments;
import designate.numeric.OrderedCholesky;
import designate.numeric.Vectors;
import designate.sharing.Stretches;
import java.util.Optional;

/**
 * A variance no smaller, on df no more, than a regression's calibrated one, at a fraction of its
 * cost. With h_j the cluster's leverage, B_jj is at least (1 - h_j)^2. The df are at least the sum
 * of c_j^2 over the largest k_j times the norm of B, and that norm is at most the largest weight
 * over the smallest.
 */
final class CalibratedCeiling {
  // Above this leverage the ceiling is far too high to be of use.
  private static final double HIGH_LEVERAGE = 0.9;

  private static final double LOW_LEVERAGE = 0.03;
  private static final int MANY_COLUMNS = 24;

  private CalibratedCeiling() {}

  // If no combination of the covariates has more than some share of its squares between clusters,
  // no cluster's leverage through the slopes is above that share. With many columns and large
  // clusters, that is far quicker to check than the leverages themselves.
  private static boolean hasLowLeverages(Regression regression, int pool) {
    OrderedCholesky total = regression.factor(pool);
    return total.rank() >= MANY_COLUMNS
        && total.isExceededBy(regression.covariates().within(pool), 1 - LOW_LEVERAGE);
  }

  // Returns each cluster's leverage through the slopes, over its weight, or a bound on that.
  private static double[] leverages(Regression regression) {
    ClusterMoments moments = regression.moments();
    double[] weights = moments.clusters().weights();
    double[] leverages = new double[weights.length];
    for (int pool = 0; pool < moments.pools(); pool++) {
      if (hasLowLeverages(regression, pool)) {
        for (int j = moments.start(pool); j < moments.end(pool); j++) {
          leverages[j] = LOW_LEVERAGE / weights[j];
        }
      } else {
        OrderedCholesky factor = regression.factor(pool);
        Stretches.each(
            moments.start(pool),
            moments.end(pool),
            factor.rank(),
            (from, to) -> factor.addQuadraticForms(regression.swept(), from, to, leverages));
      }
    }
    return leverages;
  }

  static Optional<Variance> of(AdjustedMeans fit) {
    Regression regression = fit.regression();
    double[] coefficients = regression.throughSlopes(regression.contrast()).coefficients();
    double[] residuals = fit.residuals();
    // The scores take the place of the leverages.
    double[] scores = leverages(regression);
    double[] weights = regression.moments().clusters().weights();
    double largest = 0;
    double lightest = Double.POSITIVE_INFINITY;
    double heaviest = 0;
    for (int j = 0; j < scores.length; j++) {
      double left = regression.sweep().diagonal(j) - weights[j] * scores[j];
      if (left < 1 - HIGH_LEVERAGE) {
        return Optional.empty();
      }
      double root = Math.abs(coefficients[j]) / left;
      scores[j] = root * residuals[j];
      largest = root > largest ? root : largest;
      lightest = weights[j] < lightest ? weights[j] : lightest;
      heaviest = weights[j] > heaviest ? weights[j] : heaviest;
    }
    double df = Vectors.dot(coefficients, coefficients) / (largest * largest) * lightest / heaviest;
    return Optional.of(new Variance(0, scores, Math.max(1, df)));
  }
}
