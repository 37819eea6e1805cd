package designate.inference;

import designate.estimate.AdjustedMeans;
import designate.estimate.Assignment;
import designate.estimate.Covariates;
import designate.estimate.Model;
import designate.estimate.Regression;
import designate.linearization.Linearization;
import designate.linearization.Rounding;
import designate.moments.ClusterMoments;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.variance.ClusterRobustVariance;
import designate.variance.Variance;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Each covariate's treated less its control slope, with its CR2 error, or its CR3 error where the
 * slopes rest on few clusters. Both slopes stand for the same persons: see {@link ModeratorRows}.
 */
public final class Moderators {
  private static final double FEW_DF = 20;
  private static final double TOLERATED_UNSEEN = 0.05;

  private Moderators() {}

  /**
   * Returns whether a column's slopes rest on few clusters: it varies mostly between clusters, and
   * its estimate has few degrees of freedom. A few clusters then hold the line, their residuals
   * hide how badly it fits them, and simulated CR2 intervals miss up to 10% of the time.
   */
  public static boolean restsOnFewClusters(Analysis analysis, int column, Estimate estimate) {
    ClusterMoments pooled = analysis.moments().pooled();
    return estimate.df() < FEW_DF
        && pooled.within(0, column, column) < pooled.totalSquares(0, column) / 2;
  }

  /**
   * Returns an estimate for each covariate column of an analysis with slopes by arm. It is NaN
   * where either arm's slope was dropped. It has no standard error where a slope rests on a cluster
   * that it fits exactly, such as an arm's only cluster at one level of a factor.
   */
  public static List<Estimate> of(Analysis analysis) {
    DesignException.throwIf(
        analysis.options().scale() != Scale.DIFFERENCE, Problem.NEEDS_DIFFERENCE);
    DesignException.throwIf(
        analysis.moments().clusters().hasOutsiders(), Problem.SUBGROUP_NEEDS_HAJEK);
    ModeratorRows rows = new ModeratorRows(analysis);
    Assignment assignment = rows.assignment();
    ClusterMoments split =
        ArmSlopes.split(rows.moments(), assignment, ArmSlopes.Centre.TRIAL, true);
    // The Hajek model takes its slopes from the restricted regression.
    Model model = analysis.model() == Model.HAJEK ? Model.RESTRICTED : analysis.model();
    AdjustedMeans fit =
        new Regression(new Covariates(split, analysis.options().level()), assignment, model).fit();
    List<Estimate> estimates = differences(analysis, fit, false);
    IntPredicate onFew = column -> restsOnFewClusters(analysis, column, estimates.get(column));
    if (analysis.options().isFirstEdition()
        || IntStream.range(0, estimates.size()).noneMatch(onFew)) {
      return estimates;
    }
    List<Estimate> jackknifed = differences(analysis, fit, true);
    return IntStream.range(0, estimates.size())
        .mapToObj(column -> (onFew.test(column) ? jackknifed : estimates).get(column))
        .toList();
  }

  private static List<Estimate> differences(
      Analysis analysis, AdjustedMeans fit, boolean jackknife) {
    int count = analysis.moments().covariates();
    ClusterMoments pooled = analysis.moments().pooled();
    double[] slopes = fit.regression().factor(0).markDropped(fit.slopes()[0]);
    double[][] loadings = new double[count][2 * count];
    for (int c = 0; c < count; c++) {
      loadings[c][c] = 1;
      loadings[c][count + c] = -1;
    }
    List<Optional<Variance>> variances =
        ClusterRobustVariance.ofSlopes(Linearization.of(fit), loadings, jackknife);
    List<Estimate> estimates = new ArrayList<>();
    for (int c = 0; c < count; c++) {
      double gap = slopes[c] - slopes[count + c];
      Rounding rounding = analysis.rounding().times(1 / Rounding.standardDeviation(pooled, c));
      estimates.add(
          variances
              .get(c)
              .filter(variance -> !Double.isNaN(gap))
              .filter(
                  variance ->
                      variance.unseenShare() <= TOLERATED_UNSEEN
                          || analysis.options().isFirstEdition())
              .map(variance -> Estimate.of(gap, variance, rounding))
              .orElse(new Estimate(gap, Double.NaN, Double.NaN)));
    }
    return estimates;
  }
}
