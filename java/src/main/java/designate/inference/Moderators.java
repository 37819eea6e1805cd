package designate.inference;

import designate.estimate.AdjustedMeans;
import designate.estimate.Assignment;
import designate.estimate.Covariates;
import designate.estimate.Model;
import designate.estimate.Regression;
import designate.linearization.Rounding;
import designate.moments.ClusterMoments;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.variance.ClusterRobustVariance;
import designate.variance.Variance;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Each covariate's treated less its control slope, with its CR2 error. Both slopes stand for the
 * same persons: see {@link ModeratorRows}.
 */
public final class Moderators {
  private static final double FEW_DF = 20;

  private Moderators() {}

  /**
   * Returns whether a column's slopes rest on few clusters: it varies mostly between clusters, and
   * its estimate has few degrees of freedom. Simulated intervals then miss up to 10% of the time.
   */
  public static boolean restsOnFewClusters(Analysis analysis, int column, Estimate estimate) {
    ClusterMoments pooled = analysis.moments().pooled();
    return estimate.df() < FEW_DF
        && pooled.within(0, column, column) < pooled.totalSquares(0, column) / 2;
  }

  /**
   * Returns an estimate for each covariate column of an analysis with slopes by arm. It is NaN
   * where either arm's slope was dropped.
   */
  public static List<Estimate> of(Analysis analysis) {
    DesignException.throwIf(
        analysis.options().scale() != Scale.DIFFERENCE, Problem.NEEDS_DIFFERENCE);
    int count = analysis.moments().covariates();
    ClusterMoments pooled = analysis.moments().pooled();
    ModeratorRows rows = new ModeratorRows(analysis);
    Assignment assignment = rows.assignment();
    ClusterMoments split =
        ArmSlopes.split(rows.moments(), assignment, ArmSlopes.Centre.TRIAL, true);
    // The Hajek model takes its slopes from the restricted regression.
    Model model = analysis.model() == Model.HAJEK ? Model.RESTRICTED : analysis.model();
    AdjustedMeans fit =
        new Regression(new Covariates(split, analysis.options().level()), assignment, model).fit();
    double[] slopes = fit.regression().factor(0).markDropped(fit.slopes()[0]);
    double[][] loadings = new double[count][2 * count];
    for (int c = 0; c < count; c++) {
      loadings[c][c] = 1;
      loadings[c][count + c] = -1;
    }
    List<Optional<Variance>> variances = ClusterRobustVariance.ofSlopes(fit, loadings);
    List<Estimate> estimates = new ArrayList<>();
    for (int c = 0; c < count; c++) {
      double gap = slopes[c] - slopes[count + c];
      Rounding rounding = analysis.rounding().times(1 / Rounding.standardDeviation(pooled, c));
      estimates.add(
          variances
              .get(c)
              .filter(variance -> !Double.isNaN(gap))
              .map(variance -> Estimate.of(gap, variance, rounding))
              .orElse(new Estimate(gap, Double.NaN, Double.NaN)));
    }
    return estimates;
  }
}
