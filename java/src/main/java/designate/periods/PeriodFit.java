package designate.periods;

import designate.estimate.Covariates;
import designate.inference.Estimate;
import designate.inference.Scale;
import designate.linearization.Linearization;
import designate.linearization.Rounding;
import designate.linearization.Units;
import designate.moments.ClusterMoments;
import designate.variance.Variance;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** One regression of a panel's outcome, from which any of its effects is read. */
final class PeriodFit {
  private final Panel panel;
  private final PeriodOptions options;
  private final int[] conditions;
  private final PanelRegression regression;
  private final ClusterVariance variance;
  private final double[] slopes;

  /** Fits the model, with the REML estimate of the random intercept if it has one. */
  PeriodFit(Panel panel, PeriodModel model, PeriodOptions options, double[][] treatments) {
    this.panel = panel;
    this.options = options;
    conditions = panel.conditions();
    Covariates covariates = new Covariates(panel.moments(), options.level());
    double varianceRatio =
        model == PeriodModel.MIXED ? varianceRatio(panel, covariates, treatments, outcome()) : 0;
    regression = model.regression(panel, covariates, conditions, treatments, varianceRatio);
    variance = new ClusterVariance(regression);
    slopes = regression.slopes(outcome());
  }

  /** Returns the REML estimate of the intercepts' variance over the persons'. */
  static double varianceRatio(
      Panel panel, Covariates covariates, double[][] treatments, double[] unitMeans) {
    int[] strata = new int[unitMeans.length];
    return RandomIntercept.minimize(
        panel,
        ratio ->
            new PanelRegression(panel, covariates, strata, treatments, ratio).deviance(unitMeans));
  }

  /** Returns a treatment column: 1 for some of a panel's units, and 0 for the others. */
  static double[] indicator(Panel panel, IntPredicate chosen) {
    return IntStream.range(0, panel.units().length)
        .mapToDouble(unit -> chosen.test(unit) ? 1 : 0)
        .toArray();
  }

  private double[] outcome() {
    return panel.moments().means()[panel.moments().covariates()];
  }

  /**
   * Returns the effect that some coefficients on the adjusted unit means estimate.
   *
   * @param compared the units whose events it compares
   */
  PeriodEffect effect(double[] coefficients, IntPredicate compared) {
    // A stratum counts in the covariates' centre as its treated units count in the estimate.
    double[] stratumWeights = new double[panel.strata().blocks()];
    for (int unit = 0; unit < conditions.length; unit++) {
      stratumWeights[panel.strata().block(unit)] += conditions[unit] * coefficients[unit];
    }
    ClusterMoments centred = panel.moments().centredBy(stratumWeights);
    Linearization linearization =
        options
            .scale()
            .linearize(
                new Units(coefficients, unit -> conditions[unit], panel::owner),
                regression.adjusted(outcome(), slopes, centred),
                centred,
                Rounding.of(centred));
    return effect(linearization, variance.scores(linearization), compared);
  }

  PeriodEffect effect(Linearization linearization, double[] scores, IntPredicate compared) {
    Variance own = variance.of(scores, linearization.units().coefficients());
    PeriodEffect effect =
        new PeriodEffect(
            Estimate.of(linearization.value(), own, linearization.rounding()), linearization, own);
    return options.scale() == Scale.DIFFERENCE && !options.firstEdition()
        ? effect.withMoreVariance(panel.fewEvents(compared).variance())
        : effect;
  }

  PanelRegression regression() {
    return regression;
  }

  double[] slopes() {
    return regression.markDropped(slopes);
  }
}
