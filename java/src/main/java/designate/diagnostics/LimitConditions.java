package designate.diagnostics;

import designate.estimate.AdjustedMeans;
import designate.estimate.Assignment;
import designate.estimate.Grouping;
import designate.moments.Clusters;

/**
 * Sample versions of the limit theorem's conditions, for each cell, with D_j = w_j e_j / mean(w).
 * Both should be near zero. A cell with one cluster has NaN.
 *
 * @param dominance the largest D_j^2 over min(m_b1, m_b0) S_D^2
 * @param weightSpread (1 - m_bt / m_b) S^2(w) / (m_bt mean(w)^2)
 * @param ratioBias the interacted estimator's bias to first order; NaN if a block is small
 */
public record LimitConditions(double[] dominance, double[] weightSpread, double ratioBias) {
  /** Computes the conditions for a fit. */
  public static LimitConditions of(AdjustedMeans fit) {
    Assignment assignment = fit.regression().assignment();
    Clusters clusters = assignment.clusters();
    Grouping cells = assignment.cells();
    double[] residuals = cells.residuals(fit.values());
    double[] dominance = new double[cells.groups()];
    double[] weightSpread = new double[cells.groups()];
    double bias = 0;
    for (int cell = 0; cell < cells.groups(); cell++) {
      double count = cells.count(cell);
      double largest = 0;
      double squares = 0;
      double weightSquares = 0;
      double products = 0;
      for (int j : cells.members(cell)) {
        double relativeWeight = cells.share(j) * count;
        double deviation = relativeWeight * residuals[j];
        largest = Math.max(largest, deviation * deviation);
        squares += deviation * deviation;
        weightSquares += (relativeWeight - 1) * (relativeWeight - 1);
        products += deviation * (relativeWeight - 1);
      }
      double sampling =
          count > 1
              ? (1 - count / clusters.whole().assigned()[cell / 2]) / count / (count - 1)
              : Double.NaN;
      dominance[cell] = largest / (Math.min(count, cells.count(cell ^ 1)) * squares / (count - 1));
      weightSpread[cell] = sampling * weightSquares;
      bias += (cell % 2 == 1 ? -1 : 1) * clusters.blockShare(cell / 2) * sampling * products;
    }
    return new LimitConditions(dominance, weightSpread, bias);
  }
}
