package designate.diagnostics;

import designate.estimate.AdjustedMeans;
import designate.estimate.Assignment;
import designate.estimate.Model;
import designate.estimate.Regression;
import designate.linearization.Linearization;
import designate.moments.Clusters;
import designate.numeric.Vectors;
import designate.variance.DesignVariance;
import java.util.Arrays;
import java.util.Set;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * What each cluster does to the estimate.
 *
 * @param weightShares each cluster's share w_j / W of the weight
 * @param shifts c_j e_j: how far the estimate would fall if the cluster's mean were its fitted
 *     value. In the Hajek model, and where the interacted one has small blocks, its score instead
 * @param varianceShares each cluster's share of the sum of the squared shifts
 */
public record Influence(double[] weightShares, double[] shifts, double[] varianceShares) {
  /** Computes the clusters' influence on a fit's average effect. */
  public static Influence of(AdjustedMeans fit) {
    Regression regression = fit.regression();
    Clusters clusters = regression.assignment().clusters();
    double[] shares = MathArrays.scale(1 / clusters.totalWeight(), clusters.weights());
    if (regression.model() == Model.HAJEK
        || (regression.model() == Model.INTERACTED && regression.assignment().smallBlocks() > 0)) {
      return ofScores(fit, shares);
    }
    double[] shifts =
        Vectors.product(
            regression.throughSlopes(regression.contrast()).coefficients(), fit.residuals());
    return new Influence(shares, shifts, normalized(Vectors.product(shifts, shifts)));
  }

  // A small block has one score, which its clusters share by the squares of their own terms.
  private static Influence ofScores(AdjustedMeans fit, double[] weightShares) {
    Assignment assignment = fit.regression().assignment();
    Clusters clusters = assignment.clusters();
    double[] uncharged = new double[fit.regression().moments().pools()];
    double[] shifts =
        new DesignVariance(Linearization.of(fit), uncharged, Set.of()).ofAverage().scores();
    double[] squares = Vectors.product(shifts, shifts);
    double[] means = fit.armMeans();
    double[] terms = new double[shifts.length];
    Arrays.setAll(
        terms,
        j -> fit.regression().contrast().at(j) * (fit.values()[j] - means[assignment.arm(j)]));
    for (int b = 0; b < clusters.blocks(); b++) {
      double score = shifts[clusters.start(b)];
      double total = Vectors.dot(terms, terms, clusters.start(b), clusters.end(b));
      for (int j = clusters.start(b); assignment.isSmall(b) && j < clusters.end(b); j++) {
        double share = total > 0 ? terms[j] * terms[j] / total : 1.0 / clusters.countIn(b);
        shifts[j] = score * share;
        squares[j] = score * score * share;
      }
    }
    return new Influence(weightShares, shifts, normalized(squares));
  }

  private static double[] normalized(double[] squares) {
    return MathArrays.scale(1 / StatUtils.sum(squares), squares);
  }
}
