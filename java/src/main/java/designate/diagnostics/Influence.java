package designate.diagnostics;

import designate.estimate.AdjustedMeans;
import designate.estimate.Regression;
import designate.moments.Clusters;
import designate.numeric.Vectors;
import org.apache.commons.math3.util.MathArrays;

/**
 * What each cluster does to the estimate.
 *
 * @param weightShares each cluster's share w_j / W of the weight
 * @param shifts c_j e_j: how far the estimate would fall if the cluster's mean were its fitted
 *     value
 * @param varianceShares each cluster's share of the sum of the squared shifts
 */
public record Influence(double[] weightShares, double[] shifts, double[] varianceShares) {
  /** Computes the clusters' influence on a fit's average effect. */
  public static Influence of(AdjustedMeans fit) {
    Regression regression = fit.regression();
    Clusters clusters = regression.assignment().clusters();
    double[] shifts =
        Vectors.product(
            regression.throughSlopes(regression.contrast()).coefficients(), fit.residuals());
    return new Influence(
        MathArrays.scale(1 / clusters.totalWeight(), clusters.weights()),
        shifts,
        MathArrays.scale(1 / Vectors.dot(shifts, shifts), Vectors.product(shifts, shifts)));
  }
}
