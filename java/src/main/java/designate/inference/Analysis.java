package designate.inference;

import designate.estimate.AdjustedMeans;
import designate.estimate.Assignment;
import designate.estimate.BiasRisk;
import designate.estimate.Model;
import designate.linearization.Linearization;
import designate.linearization.Rounding;
import designate.linearization.Units;
import designate.moments.ClusterMoments;
import designate.moments.DesignException;
import designate.variance.CalibratedVariance;
import designate.variance.SeType;
import designate.variance.Variance;
import designate.variance.VarianceEstimator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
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
  private final FewEvents fewEvents;
  private final Estimate average;

  /**
   * Analyses the moments' first outcome.
   *
   * @throws DesignException if the design or the options rule it out
   */
  public Analysis(ClusterMoments moments, Assignment assignment, Options options) {
    this(
        moments,
        assignment,
        options,
        options.scale() == Scale.DIFFERENCE ? FewEvents.of(moments, assignment) : FewEvents.NONE);
  }

  /**
   * Does the same where the events have been counted, as the moments of a rate do not show them.
   */
  public Analysis(
      ClusterMoments moments, Assignment assignment, Options options, FewEvents fewEvents) {
    this(moments, assignment, options, fewEvents, 0, ArmSlopes.Centre.TRIAL);
  }

  /** Does the same for an outcome that was made from others, and so has their rounding too. */
  Analysis(
      ClusterMoments moments,
      Assignment assignment,
      Options options,
      FewEvents fewEvents,
      double inherited) {
    this(moments, assignment, options, fewEvents, inherited, ArmSlopes.Centre.TRIAL);
  }

  private Analysis(
      ClusterMoments moments,
      Assignment assignment,
      Options options,
      FewEvents fewEvents,
      double inherited,
      ArmSlopes.Centre centre) {
    given = moments;
    this.fewEvents = fewEvents;
    method = Method.choose(options, assignment);
    fit = method.fit(moments, assignment, centre);
    outcomeRounding = Rounding.of(moments.pooled()).plus(inherited);
    linearization =
        options.scale().linearize(Units.of(fit), fit.values(), moments, outcomeRounding);
    chosen = method.variance(fit.regression(), linearization);
    rounding = linearization.rounding().withCollinearity(fit.regression(), chosen.value());
    average = withVariance(variance(), seType());
  }

  /**
   * Returns the analysis that gives the blocks' own effects. With slopes by arm an effect depends
   * on the covariates, so each block's must be taken at its own mean and not at the trial's.
   */
  Analysis forBlocks() {
    return options().slopes() == Options.Slopes.ARM
        ? new Analysis(given, assignment(), options(), fewEvents, 0, ArmSlopes.Centre.BLOCK)
        : this;
  }

  VarianceEstimator estimator(SeType type) {
    return method.estimator(type, fit.regression(), linearization);
  }

  /** Returns the rounding in the estimate and its standard error. */
  Rounding rounding() {
    return rounding;
  }

  /** Returns the estimate as it is reported, with its terms and rounding. */
  public Linearization linearization() {
    Units units =
        seType() == SeType.BLOCKS ? linearization.units().ownedByBlocks() : linearization.units();
    return new Linearization(average.value(), armMeans(), units, linearization.terms(), rounding);
  }

  /** Returns the average effect, which for a ratio is its log. */
  public Estimate estimate() {
    return average;
  }

  private Estimate withVariance(Variance other, SeType type) {
    double added = method.allowsForFewEvents(type) ? onLink(fewEvents).variance() : 0;
    return Estimate.of(linearization.value(), other.value() + added, other.df(), rounding);
  }

  /** Returns what few events add to the standard error, beyond the clusters' scores. */
  public FewEvents fewEvents() {
    return method.allowsForFewEvents(seType()) ? onLink(fewEvents) : FewEvents.NONE;
  }

  private FewEvents onLink(FewEvents steps) {
    double[] means = linearization.armMeans();
    Scale scale = options().scale();
    return new FewEvents(
        steps.control() * scale.slope(means[0]), steps.treated() * scale.slope(means[1]));
  }

  /** Returns the steps in the arms' means that this analysis was given for few events. */
  public FewEvents givenSteps() {
    return fewEvents;
  }

  /** Returns whether they would add to a standard error of some type. */
  boolean allowsForFewEvents(SeType type) {
    return method.allowsForFewEvents(type);
  }

  /** Returns the bound on the interacted estimate's bias, where that model has a high one. */
  public OptionalDouble highBiasRisk() {
    return model() == Model.INTERACTED && BiasRisk.isHigh(assignment())
        ? OptionalDouble.of(BiasRisk.of(assignment()))
        : OptionalDouble.empty();
  }

  /** Returns the same fit's effect with the calibrated variance, where that is defined. */
  public Optional<Estimate> calibrated() {
    try {
      return Optional.of(
          withVariance(
              method.ofAverage(SeType.CALIBRATED, fit.regression(), linearization),
              SeType.CALIBRATED));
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
      Options interacted =
          options()
              .with(Model.INTERACTED)
              .with(assignment().smallBlocks() > 0 ? SeType.DESIGN : seType());
      double ratio =
          estimate().margin(alpha)
              / new Analysis(given, assignment(), interacted, fewEvents).estimate().margin(alpha);
      return ratio > COSTLY_HAJEK ? OptionalDouble.of(ratio) : OptionalDouble.empty();
    } catch (DesignException undefined) {
      return OptionalDouble.empty();
    }
  }

  /** Returns the covariate-adjusted means of the control and the treated arm. */
  public double[] armMeans() {
    return linearization.armMeans().clone();
  }

  /** Returns the arms' adjusted means, each with its own part of the calibrated error. */
  public List<Estimate> armEstimates() {
    Units units = linearization().units();
    List<Estimate> estimates = new ArrayList<>();
    for (int arm = 0; arm < 2; arm++) {
      int own = arm;
      double[] coefficients = new double[fit.values().length];
      Arrays.setAll(coefficients, j -> assignment().arm(j) == own ? units.coefficients()[j] : 0);
      Linearization mean =
          Linearization.of(fit)
              .with(new Units(coefficients, units.arm(), units.owner(), units.map()));
      estimates.add(
          Estimate.of(
              armMeans()[arm], CalibratedVariance.over(units.map()).of(mean), outcomeRounding));
    }
    return estimates;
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
