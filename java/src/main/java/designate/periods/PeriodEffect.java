package designate.periods;

import designate.design.ArmSummary;
import designate.design.Cautions;
import designate.design.Comparison;
import designate.design.Effect;
import designate.estimate.Model;
import designate.inference.Estimate;
import designate.inference.FewEvents;
import designate.inference.JointCovariance;
import designate.inference.Options;
import designate.inference.Scale;
import designate.linearization.Linearization;
import designate.moments.Clusters;
import designate.moments.Spread;
import designate.numeric.Vectors;
import designate.variance.SeType;
import designate.variance.Variance;
import java.util.Arrays;
import java.util.Optional;

/** One effect in a trial over time, estimated within periods or by the mixed model. */
public final class PeriodEffect implements Effect {
  // The shares of the variance that no residual shows, from which it is added, and is not guessed.
  private static final double NOTICEABLE = 0.05;
  private static final double MOST_GUESSED = 0.25;

  private final PeriodFit fit;
  private final Panel panel;
  private final Estimate estimate;
  private final Linearization linearization;
  private final Variance variance;

  PeriodEffect(PeriodFit fit, Estimate estimate, Linearization linearization, Variance variance) {
    this.fit = fit;
    panel = fit.panel();
    this.estimate = estimate;
    this.linearization = linearization;
    this.variance = variance;
  }

  /**
   * Estimates the average effect.
   *
   * @throws DesignException if the design leaves no variance to estimate
   */
  public static PeriodEffect of(Panel panel, Options options) {
    Model model = PeriodModels.checked(options, panel);
    PeriodFit fit = new PeriodFit(panel, model, options, Treatments.of(panel.conditions()));
    return fit.effect(
        PeriodModels.averageEffect(model, fit.regression(), panel.conditions()), unit -> true);
  }

  /** Adds a variance that the scores do not hold. */
  PeriodEffect withMoreVariance(double added) {
    double error = Math.hypot(estimate.standardError(), Math.sqrt(added));
    double df = Double.isNaN(error) ? error : estimate.df();
    return new PeriodEffect(
        fit, new Estimate(estimate.value(), error, df), linearization, variance);
  }

  /**
   * Allows for cluster-periods that the model fits exactly, as where a step has one cluster. They
   * are taken to vary as the others do. If the effect mostly rests on them, nothing checks that,
   * and it gets no standard error.
   */
  PeriodEffect allowingForUnseen() {
    double unseen = variance.unseenShare();
    if (unseen <= NOTICEABLE || estimate.standardError() == 0) {
      return this;
    }
    return withMoreVariance(
        unseen > MOST_GUESSED ? Double.NaN : variance.value() * unseen / (1 - unseen));
  }

  @Override
  public Comparison comparison() {
    return fit.comparison();
  }

  @Override
  public Estimate estimate() {
    return estimate;
  }

  @Override
  public Linearization linearization() {
    return linearization;
  }

  @Override
  public Variance variance() {
    return variance;
  }

  @Override
  public Model model() {
    return fit.model();
  }

  @Override
  public SeType seType() {
    return SeType.CALIBRATED;
  }

  @Override
  public int smallBlocks() {
    return PeriodModels.smallStrata(panel, panel.conditions());
  }

  @Override
  public double[][] slopes() {
    return new double[][] {Arrays.copyOf(fit.slopes(), covariates())};
  }

  private int covariates() {
    return comparison().sample().moments().covariates();
  }

  @Override
  public ArmSummary arms() {
    Spread[] arms = Spread.ofOutcome(panel.moments(), 2, unit -> panel.conditions()[unit]);
    return new ArmSummary(arms[0], arms[1]);
  }

  @Override
  public Cautions cautions(double alpha) {
    double[] weights = panel.clusterWeights();
    double[] events = comparison().sample().totals().events();
    boolean matter = events.length > 0 && options().scale() != Scale.DIFFERENCE;
    return Cautions.of(
        new Clusters(new int[] {weights.length}, weights, weights),
        matter ? panel.totals(events) : new double[0],
        Double.NaN);
  }

  // Effects at different times have different persons, so one more event moves only one of them.
  @Override
  public JointCovariance.Member member(int[] armKeys) {
    return new JointCovariance.Member(
        estimate.standardError(),
        linearization,
        variance,
        FewEvents.NONE,
        1,
        panel.units(),
        armKeys);
  }

  /** Returns whether the interacted model was named where the automatic choice avoids its bias. */
  public boolean risksBias() {
    return options().model().equals(Optional.of(Model.INTERACTED))
        && PeriodModels.risksBias(panel, panel.conditions());
  }

  /** Returns the units used. */
  public Panel panel() {
    return panel;
  }

  Options options() {
    return fit.options();
  }

  /** Returns the slope on the baseline, which is NaN if there is none or it was dropped. */
  public double baselineSlope() {
    return panel.hasBaseline() ? fit.slopes()[covariates()] : Double.NaN;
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
    int[] durations = Vectors.gather(counted.ofUnit(), panel.units());
    double[] coefficients = linearization.units().coefficients();
    double[] weights = new double[Vectors.countOf(durations)];
    for (int unit = 0; unit < coefficients.length; unit++) {
      weights[durations[unit]] += coefficients[unit];
    }
    return Arrays.copyOfRange(weights, 1, weights.length);
  }
}
