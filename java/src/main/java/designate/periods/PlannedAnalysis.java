package designate.periods;

import designate.design.Comparison;
import designate.design.Sample;
import designate.estimate.Covariates;
import designate.estimate.Model;
import designate.inference.Options;
import designate.linearization.Linearization;
import designate.linearization.Rounding;
import designate.linearization.Units;
import designate.moments.Estimand;
import designate.numeric.Vectors;
import designate.variance.RepeatedUnitCorrection;
import java.util.Arrays;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.util.MathArrays;

/**
 * What the analysis will do with a trial whose clusters have given sizes and sequences. Its
 * estimate and scores are linear in the unit means, so their moments follow from the means'.
 *
 * @param variance the estimate's variance, were the baseline's slope known
 * @param givenBaseline its variance with the slope estimated, given the baseline means
 * @param expectedVariance the mean of the estimated variance
 * @param df the degrees of freedom that the analysis will report
 * @param trueDf those of a scaled chi-squared with the estimated variance's mean and variance
 * @param controlShare the control units' share of the sum of the squared coefficients
 */
public record PlannedAnalysis(
    double variance,
    double givenBaseline,
    double expectedVariance,
    double df,
    double trueDf,
    double controlShare) {
  // The scores of this many clusters stand for all, which keeps the cost linear in the clusters.
  private static final int MOST_SCORES = 48;

  /**
   * Sets up the analysis, with baseline means drawn at random.
   *
   * @param sizes each cluster's persons in a period
   * @param adjusted the covariance of a cluster's means that the covariates leave
   * @param plain the same without covariates
   */
  public static PlannedAnalysis of(
      Timeline timeline,
      double[] sizes,
      PeriodCovariance adjusted,
      PeriodCovariance plain,
      Options options,
      RandomGenerator random) {
    int[][] before = PlannedErrors.baselinePeriods(timeline);
    double[] baseline = new double[sizes.length];
    Arrays.setAll(
        baseline,
        j -> Math.sqrt(plain.ofAverages(before[j], before[j], sizes[j])) * random.nextGaussian());
    Panel panel = panel(timeline, sizes, baseline, options);
    Model model = PeriodModels.checked(options, panel);
    PlannedErrors errors = new PlannedErrors(panel, adjusted, plain);
    double ratio = model == Model.MIXED ? errors.varianceRatio() : 0;
    LinearFit fit = new LinearFit(panel, model, options, ratio);
    double[] actual = fit.onMeans();
    double[] nominal = fit.coefficients;
    double df = fit.df;

    int[] order = MathArrays.natural(panel.clusters());
    MathArrays.shuffle(order, random);
    double sampled = 0;
    double trace = 0;
    double squares = 0;
    for (int j : Arrays.copyOf(order, Math.min(order.length, MOST_SCORES))) {
      double[] covariances = fit.scoresOf(errors.times(fit.scoreOnMeans(j)));
      sampled += errors.variance(j, actual);
      trace += covariances[j];
      squares += Vectors.dot(covariances, covariances);
    }
    double variance = errors.variance(actual);
    double scale = sampled > 0 ? variance / sampled : 0;
    int[] conditions = panel.conditions();
    double[] controls = Arrays.stream(conditions).mapToDouble(condition -> 1 - condition).toArray();
    return new PlannedAnalysis(
        errors.variance(nominal),
        variance,
        scale * trace,
        df,
        scale * squares > 0 ? scale * trace * trace / squares : df,
        Vectors.dot(nominal, Vectors.product(nominal, controls)) / Vectors.dot(nominal, nominal));
  }

  /** Returns whether the analysis of a trial would adjust for its baseline. */
  public static boolean hasBaseline(Timeline timeline, Options options) {
    return options.adjustsForBaseline()
        && Arrays.stream(PlannedErrors.baselinePeriods(timeline)).anyMatch(own -> own.length > 0);
  }

  private static Panel panel(Timeline timeline, double[] sizes, double[] levels, Options options) {
    Sample sample =
        Sample.ofMeans(
            timeline.roster(),
            Vectors.gather(sizes, timeline.clusterOfUnit()),
            Vectors.gather(levels, timeline.clusterOfUnit()),
            Estimand.INDIVIDUAL);
    return Panel.of(timeline, new Comparison(sample, 1, 0), options);
  }

  /** The estimate and the clusters' scores, as combinations of the unit means. */
  private static final class LinearFit {
    private final Panel panel;
    private final RandomIntercept intercept;
    private final PanelRegression regression;
    private final double df;
    private final double[] coefficients;
    private final double[] throughSlopes;
    private final double[][] onResiduals;

    LinearFit(Panel panel, Model model, Options options, double varianceRatio) {
      this.panel = panel;
      int[] conditions = panel.conditions();
      intercept = new RandomIntercept(panel, varianceRatio);
      regression =
          PeriodModels.regression(
              model,
              panel,
              new Covariates(panel.moments(), options.level()),
              conditions,
              Treatments.of(conditions),
              varianceRatio);
      coefficients = PeriodModels.averageEffect(model, regression, conditions);
      throughSlopes = regression.throughSlopes(coefficients);
      RepeatedUnitCorrection correction = new RepeatedUnitCorrection(regression);
      onResiduals = correction.onResiduals(coefficients);
      Units units = regression.units(coefficients, conditions);
      df = correction.of(Linearization.ofDifference(units, coefficients, 0, Rounding.NONE)).df();
    }

    double[] onMeans() {
      return weightedMap(MathArrays.ebeDivide(throughSlopes, panel.weights()));
    }

    // Q and the residual maker are both symmetric under the weights, so each is its own transpose.
    double[] scoreOnMeans(int cluster) {
      double[] perWeight = new double[coefficients.length];
      int[] members = panel.members(cluster);
      for (int i = 0; i < members.length; i++) {
        perWeight[members[i]] = onResiduals[cluster][i] / panel.weights()[members[i]];
      }
      return weightedMap(residuals(intercept.invert(perWeight)));
    }

    double[] scoresOf(double[] means) {
      double[] residuals = residuals(means);
      double[] values = new double[onResiduals.length];
      Arrays.setAll(
          values, j -> Vectors.dot(onResiduals[j], Vectors.gather(residuals, panel.members(j))));
      return values;
    }

    private double[] weightedMap(double[] values) {
      return Vectors.product(intercept.apply(values), panel.weights());
    }

    private double[] residuals(double[] means) {
      return regression.residuals(
          panel.hasBaseline()
              ? regression.adjusted(means, regression.slopesOfConstant(means), panel.moments())
              : means);
    }
  }
}
