package designate.planning;

import designate.estimate.AdjustedMeans;
import designate.estimate.Assignment;
import designate.estimate.CovariateIcc;
import designate.estimate.Covariates;
import designate.estimate.Level;
import designate.estimate.Model;
import designate.estimate.Regression;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.moments.DesignException;
import designate.moments.Problem;
import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * The planning values that an earlier trial gives. The outcome's variance is split between and
 * within clusters, before and after the covariates, and the R-squareds are what each part loses.
 */
public final class EarlierTrial {
  // Below this share of the outcome's variance, what the fit leaves is rounding.
  private static final double NOISE = 1e-13;

  private final Assignment assignment;
  private final Clusters clusters;
  private final AdjustedMeans fit;
  private final VarianceComponents plain;
  private final VarianceComponents adjusted;
  private final double effectSpread;

  /** Reads the moments' first outcome, with common slopes fitted at a level. */
  public EarlierTrial(ClusterMoments given, Assignment assignment, Level level) {
    this(given, assignment, level, 0);
  }

  /** Does the same, but does not take a spread of the blocks' effects for one of the clusters. */
  public EarlierTrial(
      ClusterMoments given, Assignment assignment, Level level, double effectSpread) {
    this.effectSpread = effectSpread;
    ClusterMoments moments = given.pooled();
    this.assignment = assignment;
    clusters = moments.clusters();
    fit = new Regression(new Covariates(moments, level), assignment, Model.RESTRICTED).fit();
    plain = new VarianceComponents(moments.column(moments.covariates()), assignment, effectSpread);
    adjusted = new VarianceComponents(residuals(moments), assignment, effectSpread);
    double variance = moments.totalSquares(0, moments.covariates()) / clusters.totalWeight();
    DesignException.throwIf(
        !(adjusted.between() + adjusted.within() > NOISE * variance), Problem.FITTED_EXACTLY);
  }

  /** Reads a trial as if it had no blocks, so that their differences lie between clusters. */
  public static EarlierTrial unblocked(ClusterMoments given, Assignment assignment, Level level) {
    Clusters blocked = given.clusters();
    Clusters all =
        new Clusters(new int[] {blocked.count()}, blocked.sizes(), blocked.weights())
            .withEffectiveSizes(blocked.effectiveSizes());
    boolean[] treated = new boolean[all.count()];
    for (int j = 0; j < treated.length; j++) {
      treated[j] = assignment.arm(j) == 1;
    }
    return new EarlierTrial(given.pooled().withClusters(all), new Assignment(all, treated), level);
  }

  // The outcome less the covariates' part, scaled up for the df that the slopes took at each level.
  private ClusterMoments residuals(ClusterMoments moments) {
    Regression regression = fit.regression();
    double[] loadings = Arrays.copyOf(fit.slopes()[0], moments.covariates() + 1);
    loadings[moments.covariates()] = -1;
    double squares = 0;
    for (int r = 0; r < loadings.length; r++) {
      for (int c = 0; c < loadings.length; c++) {
        squares += loadings[r] * loadings[c] * moments.within(0, r, c);
      }
    }
    double taken = CovariateIcc.traces(regression.covariates())[0];
    double betweenDf = clusters.count() - regression.sweep().rank();
    double withinDf = clusters.persons() - clusters.count();
    DesignException.throwIf(betweenDf - taken < 0.5, Problem.NO_DF);
    double withinLeft = Math.max(1, withinDf - (regression.rank() - taken));
    return new ClusterMoments(
        clusters,
        0,
        new double[1],
        new double[][] {MathArrays.scale(Math.sqrt(betweenDf / (betweenDf - taken)), fit.values())},
        new double[][] {{Math.max(0, squares) * withinDf / withinLeft}},
        moments.outcomeSquares(),
        null);
  }

  // Slopes that suit one level can add variance at the other, and the plan must bear it.
  private double between() {
    return Math.max(plain.between(), adjusted.between());
  }

  private double within() {
    return Math.max(plain.within(), adjusted.within());
  }

  /** Returns the outcome's standard deviation within blocks. */
  public double deviation() {
    return Math.sqrt(between() + within());
  }

  /** Returns whether the covariates added to the variance between clusters, and so to the ICC. */
  public boolean covariatesRaisedIcc() {
    return adjusted.between() > plain.between();
  }

  /** Returns the limits of an interval for the ICC, or NaN if there is none. */
  public double[] iccInterval(double alpha) {
    return plain.iccInterval(alpha);
  }

  /** Returns the values. With weights, the sizes are those that would give the same variance. */
  public PlanningValues values() {
    double[] weights =
        MathArrays.scale(clusters.count() / clusters.totalWeight(), clusters.weights());
    double sampling = 0;
    double inBlocks = 0;
    for (int j = 0; j < weights.length; j++) {
      sampling += weights[j] * weights[j] / clusters.effectiveSizes()[j];
    }
    for (int b = 0; b < clusters.blocks(); b++) {
      int count = clusters.countIn(b);
      inBlocks += count * StatUtils.variance(weights, clusters.start(b), count) / weights.length;
    }
    double variation = denoised(Math.sqrt(StatUtils.variance(weights)));
    return new PlanningValues(
        weights.length / sampling,
        variation,
        Math.min(variation, denoised(Math.sqrt(inBlocks))),
        between() / (between() + within()),
        between() > 0 ? 1 - adjusted.between() / between() : 0,
        within() > 0 ? 1 - adjusted.within() / within() : 0,
        fit.regression().rank(),
        blockDeviation() / deviation(),
        covariateIcc());
  }

  // The ICC at which covariates would have these ones' share of their squares between clusters.
  private double covariateIcc() {
    double between = CovariateIcc.traces(fit.regression().covariates())[0];
    double within = fit.regression().rank() - between;
    double ratio =
        between
            / (clusters.count() - clusters.blocks())
            * (clusters.persons() - clusters.count())
            / within;
    return within < 1e-9 ? 1 : Math.max(0, ratio - 1) / (ratio - 1 + meanSize());
  }

  private static double denoised(double variation) {
    return variation < 1e-9 ? 0 : variation;
  }

  // The spread of the blocks' adjusted means, less what their clusters and persons explain.
  private double blockDeviation() {
    double effect = fit.estimate();
    double[] levels = new double[clusters.blocks()];
    double noise = 0;
    for (int j = 0; j < clusters.count(); j++) {
      double count = clusters.countIn(clusters.block(j));
      levels[clusters.block(j)] += (fit.values()[j] - effect * assignment.arm(j)) / count;
      noise +=
          (adjusted.between() + adjusted.within() / clusters.effectiveSizes()[j]) / (count * count);
    }
    return Math.sqrt(Math.max(0, StatUtils.variance(levels) - noise / levels.length));
  }

  /** Returns the clusters' mean number of persons. */
  public double meanSize() {
    return clusters.persons() / clusters.count();
  }

  /** Returns whether weights or the estimand make the planning size differ from that. */
  public boolean weightsChangeSize() {
    return Math.abs(values().size() / meanSize() - 1) > 1e-6;
  }

  /** Returns whether the covariates leave next to no variance between clusters. */
  public boolean explainsAllBetween() {
    return values().betweenExplained() > 0.99;
  }

  /** Returns whether the implied standard error is over 1.3 times another, or the reverse. */
  public boolean disagreesWith(double standardError) {
    double implied = impliedError();
    return Math.max(implied / standardError, standardError / implied) > 1.3;
  }

  /** Returns the standard error that the values give this trial's design. */
  public double impliedError() {
    double treated = StatUtils.mean(assignment.indicator());
    boolean hajek = Options.defaults().modelFor(assignment) == Model.HAJEK;
    double share =
        values().effectsShare(clusters.count(), clusters.blocks(), treated, hajek ? 1 : 0);
    return Math.hypot(
        deviation() * values().standardError(clusters.count(), treated, hajek ? 1 : 0),
        effectSpread * Math.sqrt(share));
  }
}
