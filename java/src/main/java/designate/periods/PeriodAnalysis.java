package designate.periods;

import designate.design.Comparison;
import designate.moments.DesignException;
import designate.moments.Problem;
import java.util.Arrays;

/** One outcome of a trial over time, analysed within periods or by the mixed model. */
public final class PeriodAnalysis {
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
    panel = panel(timeline, comparison, options);
    model = checkedModel(panel, options);
    int[] conditions = panel.conditions();
    double[][] treatment = {PeriodFit.indicator(panel, unit -> conditions[unit] == 1)};
    fit = new PeriodFit(panel, model, options, treatment);
    effect = fit.effect(model.averageEffect(fit.regression(), conditions));
  }

  /** Returns the units that some options use. */
  static Panel panel(Timeline timeline, Comparison comparison, PeriodOptions options) {
    return options.model() == PeriodModel.MIXED
        ? Panel.ofAll(timeline, comparison.sample())
        : Panel.withinPeriods(timeline, comparison, options.baseline());
  }

  /** Returns the model that some options mean, unless it cannot be fitted to a panel. */
  static PeriodModel checkedModel(Panel panel, PeriodOptions options) {
    PeriodModel named = options.model();
    int[] conditions = panel.conditions();
    PeriodModel model = named == null ? PeriodModel.automatic(panel, conditions) : named;
    DesignException.throwIf(
        model == PeriodModel.INTERACTED && PeriodModel.automatic(panel, conditions) != model,
        Problem.SE_NEEDS_LARGE_BLOCKS);
    DesignException.throwIf(hasLoneCluster(panel, conditions), Problem.LONE_CLUSTER);
    return model;
  }

  // A condition seen in one cluster alone cannot be told from that cluster's own level.
  private static boolean hasLoneCluster(Panel panel, int[] conditions) {
    int[] clusters = new int[2];
    for (int j = 0; j < panel.clusters(); j++) {
      int treated = Arrays.stream(panel.members(j)).map(unit -> conditions[unit]).sum();
      clusters[0] += treated < panel.members(j).length ? 1 : 0;
      clusters[1] += treated > 0 ? 1 : 0;
    }
    return Math.min(clusters[0], clusters[1]) < 2;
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

  /** Returns the covariates' slopes and then the baseline's, with NaN for a column dropped. */
  public double[] slopes() {
    return fit.slopes();
  }

  /** Returns the random intercepts' variance over the persons', or 0 within periods. */
  public double varianceRatio() {
    return fit.regression().varianceRatio();
  }

  /**
   * Returns the estimate's total weight on each duration of treatment, from 1. They sum to 1, but
   * the mixed model's can be negative. There are none if a cluster leaves treatment.
   */
  public double[] durationWeights() {
    if (panel.timeline().leavers().length > 0) {
      return new double[0];
    }
    int[] durations = panel.timeline().durations();
    double[] coefficients = effect.linearization().units().coefficients();
    double[] weights = new double[panel.timeline().periods() + 1];
    int longest = 0;
    for (int unit = 0; unit < coefficients.length; unit++) {
      int duration = durations[panel.units()[unit]];
      weights[duration] += coefficients[unit];
      longest = Math.max(longest, duration);
    }
    return Arrays.copyOfRange(weights, 1, longest + 1);
  }
}
