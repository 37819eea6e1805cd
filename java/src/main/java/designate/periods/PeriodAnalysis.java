package designate.periods;

import designate.design.ArmSummary;
import designate.design.Cautions;
import designate.design.Comparison;
import designate.inference.Scale;
import designate.moments.Clusters;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.moments.Spread;
import designate.numeric.Vectors;
import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;

/** One outcome of a trial over time, analysed within periods or by the mixed model. */
public final class PeriodAnalysis {
  private final Comparison comparison;
  private final Panel panel;
  private final PeriodOptions options;
  private final PeriodModel model;
  private final PeriodFit fit;
  private final PeriodEffect effect;

  /**
   * Analyses a sample.
   *
   * @param comparison its two conditions, in the strata that hold both
   * @throws DesignException if the design leaves no variance to estimate
   */
  public PeriodAnalysis(Timeline timeline, Comparison comparison, PeriodOptions options) {
    this.options = options;
    this.comparison = comparison;
    panel = Panel.of(timeline, comparison, options);
    model = checkedModel(panel, options);
    int[] conditions = panel.conditions();
    double[][] treatment = {PeriodFit.indicator(panel, unit -> conditions[unit] == 1)};
    fit = new PeriodFit(panel, model, options, treatment);
    effect = fit.effect(model.averageEffect(fit.regression(), conditions), unit -> true);
  }

  /** Returns the model that some options mean, unless it cannot be fitted to a panel. */
  static PeriodModel checkedModel(Panel panel, PeriodOptions options) {
    int[] conditions = panel.conditions();
    PeriodModel model = options.modelFor(panel, conditions);
    DesignException.throwIf(
        model == PeriodModel.INTERACTED && PeriodModel.smallStrata(panel, conditions) > 0,
        Problem.LONE_CLUSTER_IN_PERIOD);
    DesignException.throwIf(hasLoneCluster(panel), Problem.LONE_CLUSTER);
    return model;
  }

  // A condition seen in one cluster alone cannot be told from that cluster's own level.
  private static boolean hasLoneCluster(Panel panel) {
    int[] clusters = PanelCounts.of(panel).clusters();
    return Math.min(clusters[0], clusters[1]) < 2;
  }

  /** Returns the two conditions, in the strata that hold both. */
  public Comparison comparison() {
    return comparison;
  }

  /** Returns the number of strata compared that have a single cluster in one condition. */
  public int smallStrata() {
    return PeriodModel.smallStrata(panel, panel.conditions());
  }

  /** Returns whether the interacted model was named where the automatic choice avoids its bias. */
  public boolean risksBias() {
    return options.model() == PeriodModel.INTERACTED
        && PeriodModel.risksBias(panel, panel.conditions());
  }

  /** Returns the outcome in each condition, unadjusted. */
  public ArmSummary arms() {
    int[] conditions = panel.conditions();
    Spread[] arms = Spread.ofOutcome(panel.moments(), 2, unit -> conditions[unit]);
    return new ArmSummary(arms[0], arms[1]);
  }

  /** Returns the signs that the interval may be too short. */
  public Cautions cautions() {
    double[] weights = new double[panel.clusters()];
    Arrays.setAll(weights, j -> StatUtils.sum(Vectors.gather(panel.weights(), panel.members(j))));
    double[] events = comparison.sample().totals().events();
    boolean matter = events.length > 0 && options.scale() != Scale.DIFFERENCE;
    return Cautions.of(
        new Clusters(new int[] {weights.length}, weights, weights),
        matter ? panel.totals(events) : new double[0],
        Double.NaN);
  }

  /** Returns the average effect. */
  public PeriodEffect effect() {
    return effect;
  }

  /** Returns the units used. */
  public Panel panel() {
    return panel;
  }

  /** Returns the model used. */
  public PeriodModel model() {
    return model;
  }

  /** Returns the options as they were given. */
  public PeriodOptions options() {
    return options;
  }

  /** Returns the covariates' slopes, with NaN for a column that was dropped. */
  public double[] slopes() {
    return Arrays.copyOf(fit.slopes(), comparison.sample().moments().covariates());
  }

  /** Returns the slope on the baseline, which is NaN if there is none or it was dropped. */
  public double baselineSlope() {
    return panel.hasBaseline() ? fit.slopes()[slopes().length] : Double.NaN;
  }

  /** Returns the random intercepts' variance over the persons', or 0 within periods. */
  public double varianceRatio() {
    return fit.regression().varianceRatio();
  }

  /**
   * Returns the estimate's total weight on each duration of treatment, from 1. They sum to 1, but
   * the mixed model's can be negative. There are none if a cluster leaves treatment.
   */
  public double[] durationWeights(Durations counted) {
    if (panel.timeline().leavers().length > 0) {
      return new double[0];
    }
    int[] durations = counted.ofUnit();
    double[] coefficients = effect.linearization().units().coefficients();
    double[] weights = new double[Arrays.stream(durations).max().orElse(0) + 1];
    int longest = 0;
    for (int unit = 0; unit < coefficients.length; unit++) {
      int duration = durations[panel.units()[unit]];
      weights[duration] += coefficients[unit];
      longest = Math.max(longest, duration);
    }
    return Arrays.copyOfRange(weights, 1, longest + 1);
  }
}
