package designate.inference;

import designate.estimate.AdjustedMeans;
import designate.estimate.Assignment;
import designate.estimate.Model;
import designate.linearization.Linearization;
import designate.linearization.Rounding;
import designate.linearization.Units;
import designate.moments.ClusterMoments;
import designate.moments.DesignException;
import designate.moments.Spread;
import designate.variance.CalibratedVariance;
import designate.variance.SeType;
import designate.variance.Variance;
import designate.variance.VarianceEstimator;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * One outcome of one two-arm trial, analysed. This is the engine's entry point. It chooses a
 * method, fits the slopes, linearizes the effect on its scale, and gives that a variance.
 */
public final class Analysis {
  // The Hajek interval is flagged when it is more than this many times as wide as the interacted.
  private static final double COSTLY_HAJEK = 1.5;

  private final ClusterMoments given;
  private final Method method;
  private final AdjustedMeans fit;
  private final Rounding outcomeRounding;
  private final Linearization linearization;
  private final Method.ChosenVariance chosen;
  private final Rounding rounding;
  private final Estimate average;

  /**
   * Analyses the moments' first outcome.
   *
   * @throws DesignException if the design or the options rule it out
   */
  public Analysis(ClusterMoments moments, Assignment assignment, Options options) {
    this(moments, assignment, options, 0);
  }

  /** Does the same for an outcome that was made from others, and so has their rounding too. */
  Analysis(ClusterMoments moments, Assignment assignment, Options options, double inherited) {
    this(moments, assignment, options, inherited, ArmSlopes.Centre.TRIAL);
  }

  private Analysis(
      ClusterMoments moments,
      Assignment assignment,
      Options options,
      double inherited,
      ArmSlopes.Centre centre) {
    given = moments;
    method = Method.choose(options, assignment);
    fit = method.fit(moments, assignment, centre);
    outcomeRounding = Rounding.of(moments.pooled()).plus(inherited);
    linearization =
        options
            .scale()
            .linearize(Units.of(fit.regression()), fit.values(), moments, outcomeRounding);
    chosen = method.variance(linearized());
    rounding = linearization.rounding().withCollinearity(fit.regression(), chosen.value());
    average = Estimate.of(linearization.value(), chosen.value(), variance().df(), rounding);
  }

  /**
   * Returns the analysis that gives the blocks' own effects. With slopes by arm an effect depends
   * on the covariates, so each block's must be taken at its own mean and not at the trial's.
   */
  Analysis forBlocks() {
    return options().slopes() == Options.Slopes.ARM
        ? new Analysis(given, assignment(), options(), 0, ArmSlopes.Centre.BLOCK)
        : this;
  }

  VarianceEstimator estimator(SeType type) {
    return method.estimator(type, linearized());
  }

  /** Returns the rounding in the estimate and its standard error. */
  Rounding rounding() {
    return rounding;
  }

  /** Returns the estimate as it is reported, with its terms and rounding. */
  Linearization linearization() {
    return new Linearization(
        average.value(), armMeans(), linearization.units(), linearization.terms(), rounding);
  }

  /** Returns the average effect, which for a ratio is its log. */
  public Estimate estimate() {
    return average;
  }

  private Estimate withVariance(Variance other) {
    return Estimate.of(linearization.value(), other, rounding);
  }

  /** Returns the same fit's effect with the calibrated variance, where that is defined. */
  public Optional<Estimate> calibrated() {
    try {
      return Optional.of(withVariance(estimator(SeType.CALIBRATED).ofAverage()));
    } catch (DesignException undefined) {
      return Optional.empty();
    }
  }

  /**
   * Returns the calibrated interval's width over the design interval's, if this is a design
   * interval and the calibrated one is wider than {@link Options#toleratedWidening} allows.
   */
  public OptionalDouble muchWiderCalibrated(double alpha) {
    if (seType() != SeType.DESIGN) {
      return OptionalDouble.empty();
    }
    double margin = estimate().margin(alpha);
    Optional<Variance> ceiling = new CalibratedVariance(linearized()).ceiling();
    if (ceiling.isPresent()
        && withVariance(ceiling.get()).margin(alpha) < options().toleratedWidening() * margin) {
      return OptionalDouble.empty();
    }
    double ratio = calibrated().map(e -> e.margin(alpha) / margin).orElse(1.0);
    return ratio > options().toleratedWidening()
        ? OptionalDouble.of(ratio)
        : OptionalDouble.empty();
  }

  /**
   * Returns the interval's width over the interacted model's, if the Hajek model was chosen
   * automatically and its interval is more than half as wide again.
   */
  public OptionalDouble muchWiderThanInteracted(double alpha) {
    if (model() != Model.HAJEK || options().model().isPresent()) {
      return OptionalDouble.empty();
    }
    try {
      Options interacted = options().with(Model.INTERACTED).with(SeType.DESIGN);
      double ratio =
          estimate().margin(alpha)
              / new Analysis(given, assignment(), interacted).estimate().margin(alpha);
      return ratio > COSTLY_HAJEK ? OptionalDouble.of(ratio) : OptionalDouble.empty();
    } catch (DesignException undefined) {
      return OptionalDouble.empty();
    }
  }

  /** Returns the covariate-adjusted means of the control and the treated arm. */
  public double[] armMeans() {
    return linearization.armMeans().clone();
  }

  /** Returns the weighted standard deviation of the outcome among the control arm's persons. */
  public double controlStandardDeviation() {
    return outcomeRounding.zeroIfNoise(
        Spread.ofOutcome(given, 2, assignment()::arm)[0].deviation());
  }

  /** Returns the moments as they were given. */
  public ClusterMoments moments() {
    return given;
  }

  /** Returns the assignment. */
  public Assignment assignment() {
    return fit.regression().assignment();
  }

  /** Returns the options as they were given. */
  public Options options() {
    return method.options();
  }

  /** Returns the model used. */
  public Model model() {
    return fit.regression().model();
  }

  /** Returns the standard error used. */
  public SeType seType() {
    return chosen.seType();
  }

  /** Returns the slopes and adjusted cluster means. */
  public AdjustedMeans fit() {
    return fit;
  }

  /** Returns the adjusted means from which the variance is made; for a difference, the fit. */
  public AdjustedMeans linearized() {
    return new AdjustedMeans(fit.regression(), fit.slopes(), linearization.terms());
  }

  /** Returns the variance, with its unit scores. */
  public Variance variance() {
    return chosen.variance();
  }
}
