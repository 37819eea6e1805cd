package designate.periods;

import designate.estimate.Covariates;
import designate.estimate.Model;
import designate.inference.Estimate;
import designate.inference.Options;
import designate.inference.Scale;
import designate.linearization.Linearization;
import designate.linearization.Rounding;
import designate.linearization.Units;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Vectors;
import designate.randomization.NullDistribution;
import designate.randomization.NullStatistic;
import designate.randomization.Refits;
import designate.variance.RepeatedUnitCorrection;
import java.util.Arrays;
import java.util.List;

/**
 * One outcome of a trial over time, under any assignment of whole sequences to its clusters. The
 * statistic is the estimate over its calibrated standard error. The mixed model keeps the variance
 * ratio that it has under the null hypothesis.
 */
public final class SequenceRefits implements Refits {
  private final Panel panel;
  private final Options options;
  private final Estimate estimate;
  private final Covariates covariates;
  private final Sequences sequences;
  private final double[] actual;
  private final double[] outcome;
  private final double varianceRatio;

  /** Prepares the test of a constant effect tau. */
  public SequenceRefits(PeriodEffect effect, double tau, Permutations permutations) {
    options = effect.options();
    DesignException.throwIf(options.scale() != Scale.DIFFERENCE, Problem.NEEDS_DIFFERENCE);
    panel = permutations.steadyPanel(effect);
    estimate = effect.estimate();
    covariates = new Covariates(panel.moments(), options.level());
    sequences = permutations.sequences();
    actual = Arrays.stream(panel.conditions()).asDoubleStream().toArray();
    outcome = panel.moments().means()[covariates.count()];
    double[] untreated = outcome.clone();
    Vectors.addScaled(untreated, -tau, actual, 0, actual.length);
    varianceRatio =
        effect.model() == Model.MIXED
            ? PeriodFit.varianceRatio(panel, covariates, Treatments.NONE, untreated)
            : 0;
  }

  @Override
  public int units() {
    return actual.length;
  }

  @Override
  public boolean steady() {
    return true;
  }

  @Override
  public NullStatistic[] under(int[] sequenceOfCluster) {
    int[] conditions = new int[actual.length];
    Arrays.setAll(
        conditions, u -> sequences.condition(sequenceOfCluster[panel.owner(u)], panel.period(u)));
    return new NullStatistic[] {statistic(conditions)};
  }

  private NullStatistic statistic(int[] conditions) {
    Model model = PeriodModels.choose(options, panel, conditions);
    Treatments treatment = Treatments.of(conditions);
    PanelRegression regression =
        PeriodModels.regression(model, panel, covariates, conditions, treatment, varianceRatio);
    double[] coefficients = PeriodModels.averageEffect(model, regression, conditions);
    if (!(treatment.totals(coefficients)[0] > 0.5)) {
      return NullStatistic.UNDEFINED;
    }
    RepeatedUnitCorrection variance = new RepeatedUnitCorrection(regression);
    double[][] onResiduals = variance.onResiduals(coefficients);
    Units units = regression.units(coefficients, conditions);
    Linearization ofOutcome = difference(regression, units, outcome, regression.slopes(outcome));
    Linearization ofActual =
        difference(regression, units, actual, regression.slopesOfConstant(actual));
    return NullStatistic.of(
        ofOutcome.value(),
        variance.scores(ofOutcome, onResiduals),
        ofActual.value(),
        variance.scores(ofActual, onResiduals));
  }

  private Linearization difference(
      PanelRegression regression, Units units, double[] values, double[] slopes) {
    return Linearization.ofDifference(
        units, regression.adjusted(values, slopes, panel.moments()), 0, Rounding.NONE);
  }

  @Override
  public List<NullDistribution> distributions(NullStatistic[][] statistics, boolean exact) {
    NullStatistic observed = statistic(panel.conditions());
    // With the variance ratio held, the mixed model's estimate is not quite the fit's own.
    Estimate tested = new Estimate(observed.intercept(), estimate.standardError(), estimate.df());
    return List.of(new NullDistribution(observed, statistics[0], exact, tested));
  }
}
