package designate.periods;

import designate.design.Comparison;
import designate.estimate.Covariates;
import designate.estimate.Model;
import designate.inference.Estimate;
import designate.inference.Options;
import designate.inference.Scale;
import designate.linearization.Linearization;
import designate.linearization.Rounding;
import designate.linearization.Units;
import designate.moments.ClusterMoments;
import designate.numeric.Vectors;
import designate.variance.CalibratedVariance;
import designate.variance.RepeatedUnitCorrection;
import designate.variance.Variance;
import java.util.List;
import java.util.function.IntPredicate;

/** One regression of a panel's outcome, from which any of its effects is read. */
final class PeriodFit {
  private final Panel panel;
  private final Comparison comparison;
  private final Model model;
  private final Options options;
  private final PanelRegression regression;
  private final CalibratedVariance variance;
  private final double[] slopes;

  /** Fits the model, with the REML estimate of the random intercept if it has one. */
  PeriodFit(Panel panel, Model model, Options options, Treatments treatments) {
    this.panel = panel;
    comparison = panel.timeline().compare(panel.sample());
    this.model = model;
    this.options = options;
    Covariates covariates = new Covariates(panel.moments(), options.level());
    double ratio =
        model == Model.MIXED ? varianceRatio(panel, covariates, treatments, outcome()) : 0;
    regression =
        PeriodModels.regression(model, panel, covariates, panel.conditions(), treatments, ratio);
    variance =
        treatments.count() > 1
            ? RepeatedUnitCorrection.forMany(regression)
            : CalibratedVariance.over(regression);
    slopes = regression.slopes(outcome());
  }

  /** Returns the REML estimate of the intercepts' variance over the persons'. */
  static double varianceRatio(
      Panel panel, Covariates covariates, Treatments treatments, double[] unitMeans) {
    int[] strata = new int[unitMeans.length];
    return RandomIntercept.minimize(
        panel,
        ratio ->
            new PanelRegression(panel, covariates, strata, treatments, ratio).deviance(unitMeans));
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
    int[] conditions = panel.conditions();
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
                regression.units(coefficients, conditions),
                regression.adjusted(outcome(), slopes, centred),
                centred,
                Rounding.of(centred));
    return effect(linearization, variance.of(linearization), compared);
  }

  /** Returns the plain mean of some of this fit's effects. */
  PeriodEffect mean(List<PeriodEffect> effects, IntPredicate compared) {
    Linearization first = effects.get(0).linearization();
    double share = 1.0 / effects.size();
    double value = 0;
    double[] armMeans = new double[2];
    double[] coefficients = new double[first.terms().length];
    double[] scores = new double[panel.owners()];
    for (PeriodEffect effect : effects) {
      Linearization own = effect.linearization();
      value += share * own.value();
      Vectors.addScaled(armMeans, share, own.armMeans(), 0, armMeans.length);
      Vectors.addScaled(coefficients, share, own.units().coefficients(), 0, coefficients.length);
      Vectors.addScaled(scores, share, effect.variance().scores(), 0, scores.length);
    }
    Units units = regression.units(coefficients, panel.conditions());
    Linearization mean = new Linearization(value, armMeans, units, first.terms(), first.rounding());
    // Each ratio has its own terms, so the mean's coefficients give its df but not its scores.
    Variance working = variance.of(mean);
    return effect(mean, new Variance(0, scores, working.df(), working.unseenShare()), compared);
  }

  private PeriodEffect effect(Linearization linearization, Variance own, IntPredicate compared) {
    Estimate estimate = Estimate.of(linearization.value(), own, linearization.rounding());
    PeriodEffect effect = new PeriodEffect(this, estimate, linearization, own);
    return options.scale() == Scale.DIFFERENCE && !options.isFirstEdition()
        ? effect.withMoreVariance(panel.fewEvents(compared).variance())
        : effect;
  }

  Panel panel() {
    return panel;
  }

  Comparison comparison() {
    return comparison;
  }

  Model model() {
    return model;
  }

  Options options() {
    return options;
  }

  PanelRegression regression() {
    return regression;
  }

  double[] slopes() {
    return regression.markDropped(slopes);
  }
}
