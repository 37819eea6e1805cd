package designate.inference;

import designate.estimate.AdjustedMeans;
import designate.estimate.Assignment;
import designate.estimate.Covariates;
import designate.estimate.Grouping;
import designate.estimate.Model;
import designate.estimate.Regression;
import designate.moments.ClusterMoments;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.moments.Spread;
import designate.variance.CalibratedVariance;
import designate.variance.ClusterRobustVariance;
import designate.variance.DesignVariance;
import designate.variance.SeType;
import designate.variance.Variance;
import designate.variance.VarianceEstimator;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import org.apache.commons.math3.util.MathArrays;

/** One outcome of one two-arm trial, analysed. This is the engine's entry point. */
public final class Analysis {
  // The Hajek interval is flagged when it is more than this many times as wide as the interacted.
  private static final double COSTLY_HAJEK = 1.5;

  // A standard error below these shares of the outcome's spread and size is rounding noise.
  private static final double SPREAD_NOISE = 1e-11;
  private static final double SIZE_NOISE = 1e-20;

  // Nearly collinear covariates raise the residuals' noise, to at most this share of the spread.
  private static final double COLLINEAR_NOISE = 1e-4;

  // That is looked into only for a standard error below this share of an unadjusted one.
  private static final double SUSPECT = 1e-2;

  private final ClusterMoments given;
  private final Options options;
  private final AdjustedMeans fit;
  private final AdjustedMeans linearized;
  private final double value;
  private final SeType seType;
  private final Variance variance;
  private final Estimate average;
  private final double outcomeNoise;
  private final double noise;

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
    this.given = moments;
    this.options = options;
    int blocks = moments.clusters().blocks();
    DesignException.throwIf(blocks == 1 && assignment.smallBlocks() > 0, Problem.LONE_CLUSTER);
    Model model =
        options.model().orElse(assignment.smallBlocks() > 0 ? Model.HAJEK : Model.INTERACTED);
    SeType first =
        options.seType().orElse(model == Model.HAJEK ? SeType.CALIBRATED : SeType.DESIGN);
    checkOptions(options, model, first, assignment);
    ClusterMoments pooled = moments.pooled();
    boolean byBlock = options.slopes() == Options.Slopes.BLOCK;
    if (byBlock && moments.pools() != blocks) {
      throw new IllegalArgumentException("slopes by block need moments kept by block");
    }
    ClusterMoments fitted = byBlock ? moments : pooled;
    if (model == Model.RESTRICTED && centre == ArmSlopes.Centre.TRIAL) {
      fitted = fitted.centredBy(precisions(assignment));
    }
    if (options.slopes() == Options.Slopes.ARM) {
      fitted = ArmSlopes.split(fitted, assignment, centre, first.isClusterRobust());
    }
    fit = new Regression(new Covariates(fitted, options.level()), assignment, model).fit();
    int outcome = moments.covariates();
    double spread = spread(pooled, outcome);
    // The origin may be another subgroup's value, and summing over clusters rounds that distance.
    double summing = moments.clusters().count() * Math.ulp(1.0) * pooled.poolMean(0, outcome);
    outcomeNoise =
        SPREAD_NOISE * spread
            + SIZE_NOISE * Math.abs(moments.origin()[outcome])
            + Math.abs(summing)
            + inherited;
    Scale scale = options.scale();
    linearized = scale.linearize(fit, moments.origin()[outcome], outcomeNoise);
    double stretch = 1;
    if (scale == Scale.DIFFERENCE) {
      value = fit.estimate();
    } else {
      double[] means = armMeans();
      value = scale.link(means[1]) - scale.link(means[0]);
      stretch = Math.max(scale.slope(means[0]), scale.slope(means[1]));
    }

    SeType used = first;
    Variance result;
    try {
      result = estimator(first).ofAverage();
    } catch (DesignException e) {
      if (e.problem() != Problem.NO_DESIGN_DF || !mayFallBack(model, assignment)) {
        throw e;
      }
      used = SeType.CALIBRATED;
      result = estimator(used).ofAverage();
    }
    DesignException.throwIf(!Double.isFinite(result.value() + result.df()), Problem.INVALID_VALUE);
    DesignException.throwIf(result.df() <= 0, Problem.ILL_CONDITIONED);
    seType = used;
    variance = result;
    noise = Math.max(stretch * outcomeNoise, collinearNoise(stretch * spread, result));
    average = estimate(value, result);
  }

  /**
   * Returns the analysis that gives the blocks' own effects. With slopes by arm an effect depends
   * on the covariates, so each block's must be taken at its own mean and not at the trial's.
   */
  Analysis forBlocks() {
    return options.slopes() == Options.Slopes.ARM
        ? new Analysis(given, assignment(), options, 0, ArmSlopes.Centre.BLOCK)
        : this;
  }

  // The restricted model weights block b by W_b p*_b (1 - p*_b).
  private static double[] precisions(Assignment assignment) {
    Grouping cells = assignment.cells();
    double[] precisions = new double[assignment.clusters().blocks()];
    for (int b = 0; b < precisions.length; b++) {
      precisions[b] =
          cells.weight(2 * b) / assignment.clusters().blockWeight(b) * cells.weight(2 * b + 1);
    }
    return precisions;
  }

  /** Returns a column's standard deviation among all persons, by which rounding is judged. */
  static double spread(ClusterMoments pooled, int column) {
    return Math.sqrt(pooled.totalSquares(0, column) / pooled.poolWeight(0));
  }

  private double collinearNoise(double spread, Variance of) {
    Regression regression = fit.regression();
    double unadjusted = 2 * spread / Math.sqrt(fit.values().length);
    if (Math.sqrt(of.value()) > SUSPECT * unadjusted) {
      return 0;
    }
    double error = 0;
    for (int pool = 0; pool < regression.moments().pools(); pool++) {
      error = Math.max(error, regression.factor(pool).relativeError());
    }
    double[] reach = regression.throughSlopes(regression.contrast()).coefficients();
    return Math.min(error, COLLINEAR_NOISE) * spread * MathArrays.safeNorm(reach);
  }

  private static void checkOptions(
      Options options, Model model, SeType seType, Assignment assignment) {
    boolean refined = !options.refinements().isEmpty();
    DesignException.throwIf(
        options.scale() != Scale.DIFFERENCE && seType.isClusterRobust(), Problem.NEEDS_DIFFERENCE);
    DesignException.throwIf(
        options.slopes() == Options.Slopes.BLOCK && model != Model.INTERACTED,
        Problem.BLOCK_SLOPES_NEED_INTERACTED);
    DesignException.throwIf(
        refined && assignment.smallBlocks() == assignment.clusters().blocks(),
        Problem.REFINEMENT_NEEDS_LARGE_BLOCK);
    DesignException.throwIf(
        refined && model != Model.INTERACTED, Problem.REFINEMENT_NEEDS_INTERACTED);
    DesignException.throwIf(
        options.tunesDesignVariance() && seType != SeType.DESIGN, Problem.OPTION_NEEDS_DESIGN_SE);
  }

  private boolean mayFallBack(Model model, Assignment assignment) {
    return options.seType().isEmpty()
        && !options.tunesDesignVariance()
        && (model != Model.INTERACTED || assignment.smallBlocks() == 0);
  }

  VarianceEstimator estimator(SeType type) {
    return switch (type) {
      case DESIGN ->
          new DesignVariance(
              linearized, options.covariateDf().of(fit.regression()), options.refinements());
      case CALIBRATED -> new CalibratedVariance(linearized);
      case CR0, CR1, CR2 -> ClusterRobustVariance.of(fit, type);
    };
  }

  /** Pairs an effect with its variance. Rounding noise is reported as the zero that it is. */
  Estimate estimate(double effect, Variance of) {
    return slope(effect, of, 1);
  }

  /** Does the same for a slope on a covariate that has some spread. */
  Estimate slope(double slope, Variance of, double spread) {
    double standardError = Math.sqrt(of.value());
    return standardError * spread > noise
        ? new Estimate(slope, standardError, of.df())
        : new Estimate(Math.abs(slope) * spread > noise ? slope : 0, 0, of.df());
  }

  double noise() {
    return noise;
  }

  /** Returns the average effect, which for a ratio is its log. */
  public Estimate estimate() {
    return average;
  }

  /** Returns the same fit's effect with the calibrated variance, where that is defined. */
  public Optional<Estimate> calibrated() {
    try {
      return Optional.of(estimate(value, estimator(SeType.CALIBRATED).ofAverage()));
    } catch (DesignException undefined) {
      return Optional.empty();
    }
  }

  /**
   * Returns the calibrated interval's width over the design interval's, if this is a design
   * interval and the calibrated one is wider than {@link Options#toleratedWidening} allows.
   */
  public OptionalDouble muchWiderCalibrated(double alpha) {
    if (seType != SeType.DESIGN) {
      return OptionalDouble.empty();
    }
    double margin = estimate().margin(alpha);
    Optional<Variance> ceiling = new CalibratedVariance(linearized).ceiling();
    if (ceiling.isPresent()
        && estimate(value, ceiling.get()).margin(alpha) < options.toleratedWidening() * margin) {
      return OptionalDouble.empty();
    }
    double ratio = calibrated().map(e -> e.margin(alpha) / margin).orElse(1.0);
    return ratio > options.toleratedWidening() ? OptionalDouble.of(ratio) : OptionalDouble.empty();
  }

  /**
   * Returns the interval's width over the interacted model's, if the Hajek model was chosen
   * automatically and its interval is more than half as wide again.
   */
  public OptionalDouble muchWiderThanInteracted(double alpha) {
    if (model() != Model.HAJEK || options.model().isPresent()) {
      return OptionalDouble.empty();
    }
    try {
      Options interacted = options.with(Model.INTERACTED).with(SeType.DESIGN);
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
    double[] means = fit.armMeans();
    double origin = given.origin()[given.covariates()];
    Arrays.setAll(
        means, arm -> Math.abs(means[arm] + origin) > outcomeNoise ? means[arm] + origin : 0);
    return means;
  }

  /** Returns the weighted standard deviation of the outcome among the control arm's persons. */
  public double controlStandardDeviation() {
    double deviation = Spread.ofOutcome(given, 2, assignment()::arm)[0].deviation();
    return deviation <= outcomeNoise ? 0 : deviation;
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
    return options;
  }

  /** Returns the model used. */
  public Model model() {
    return fit.regression().model();
  }

  /** Returns the standard error used. */
  public SeType seType() {
    return seType;
  }

  /** Returns the slopes and adjusted cluster means. */
  public AdjustedMeans fit() {
    return fit;
  }

  /** Returns the adjusted means from which the variance is made; for a difference, the fit. */
  public AdjustedMeans linearized() {
    return linearized;
  }

  /** Returns the variance, with its unit scores. */
  public Variance variance() {
    return variance;
  }
}
