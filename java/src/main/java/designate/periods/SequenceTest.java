package designate.periods;

import designate.estimate.Covariates;
import designate.inference.Estimate;
import designate.inference.Scale;
import designate.linearization.Linearization;
import designate.linearization.Rounding;
import designate.linearization.Units;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Vectors;
import designate.parallel.Task;
import designate.randomization.NullDistribution;
import designate.randomization.NullStatistic;
import designate.variance.Variance;
import java.util.Arrays;
import java.util.function.IntFunction;

/**
 * The randomization test of a trial over time: whole sequences are permuted among each block's
 * clusters. The statistic is the estimate over its calibrated standard error. The mixed model keeps
 * the variance ratio that it has under the null hypothesis.
 */
public final class SequenceTest implements Task<NullDistribution> {
  private static final int UNITS_IN_STEP = 500;

  private final Panel panel;
  private final PeriodOptions options;
  private final Estimate estimate;
  private final Covariates covariates;
  private final Sequences sequences;
  private final double[] actual;
  private final double[] outcome;
  private final double varianceRatio;
  private final IntFunction<int[]> drawn;
  private final boolean exact;
  private final NullStatistic[] statistics;

  /** Prepares the test of a constant effect over some assignments. */
  public SequenceTest(PeriodAnalysis analysis, double tau, Permutations permutations) {
    options = analysis.options();
    DesignException.throwIf(options.scale() != Scale.DIFFERENCE, Problem.NEEDS_DIFFERENCE);
    panel = permutations.steadyPanel(analysis);
    estimate = analysis.effect().estimate();
    covariates = new Covariates(panel.moments(), options.level());
    sequences = permutations.sequences();
    drawn = permutations.sequenceOfCluster();
    exact = permutations.exact();
    statistics = new NullStatistic[permutations.count()];
    actual = Arrays.stream(panel.conditions()).asDoubleStream().toArray();
    outcome = panel.moments().means()[covariates.count()];
    double[] untreated = outcome.clone();
    Vectors.addScaled(untreated, -tau, actual, 0, actual.length);
    varianceRatio =
        analysis.model() == PeriodModel.MIXED
            ? PeriodFit.varianceRatio(panel, covariates, new double[0][], untreated)
            : 0;
  }

  private int perStep() {
    return Math.max(1, UNITS_IN_STEP / actual.length);
  }

  @Override
  public int steps() {
    return (statistics.length - 1) / perStep() + 1;
  }

  @Override
  public void run(int step) {
    for (int i = step * perStep(); i < Math.min((step + 1) * perStep(), statistics.length); i++) {
      int[] sequence = drawn.apply(i);
      int[] conditions = new int[actual.length];
      Arrays.setAll(
          conditions, u -> sequences.condition(sequence[panel.owner(u)], panel.period(u)));
      statistics[i] = under(conditions);
    }
  }

  private NullStatistic under(int[] conditions) {
    PeriodModel model = options.modelFor(panel, conditions);
    double[][] treatment = {Arrays.stream(conditions).asDoubleStream().toArray()};
    PanelRegression regression =
        model.regression(panel, covariates, conditions, treatment, varianceRatio);
    double[] coefficients =
        model == PeriodModel.INTERACTED
            ? PeriodModel.pooledContrasts(panel, conditions, unit -> true)
            : regression.coefficients(0);
    if (!(Vectors.dot(coefficients, treatment[0]) > 0.5)) {
      return NullStatistic.UNDEFINED;
    }
    ClusterVariance variance = new ClusterVariance(regression);
    Units units = new Units(coefficients, unit -> conditions[unit], panel::owner);
    Linearization ofOutcome = difference(regression, units, outcome, regression.slopes(outcome));
    Linearization ofActual =
        difference(regression, units, actual, regression.slopesOfConstant(actual));
    return NullStatistic.of(
        ofOutcome.value(),
        new Variance(0, variance.scores(ofOutcome), Double.NaN, 0),
        ofActual.value(),
        new Variance(0, variance.scores(ofActual), Double.NaN, 0));
  }

  private Linearization difference(
      PanelRegression regression, Units units, double[] values, double[] slopes) {
    return Linearization.ofDifference(
        units, regression.adjusted(values, slopes, panel.moments()), 0, new Rounding(0, 0));
  }

  @Override
  public NullDistribution result() {
    NullStatistic observed = under(panel.conditions());
    // With the variance ratio held, the mixed model's estimate is not quite the fit's own.
    Estimate tested = new Estimate(observed.intercept(), estimate.standardError(), estimate.df());
    return new NullDistribution(observed, statistics, exact, tested);
  }
}
