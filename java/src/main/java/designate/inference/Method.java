package designate.inference;

import designate.estimate.AdjustedMeans;
import designate.estimate.Assignment;
import designate.estimate.Covariates;
import designate.estimate.Grouping;
import designate.estimate.Model;
import designate.estimate.Regression;
import designate.linearization.Linearization;
import designate.moments.ClusterMoments;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.variance.CalibratedVariance;
import designate.variance.ClusterRobustVariance;
import designate.variance.DesignVariance;
import designate.variance.SeType;
import designate.variance.Variance;
import designate.variance.VarianceEstimator;
import java.util.Arrays;

/**
 * The model and the standard error that some options come to for one assignment.
 *
 * @param options the options as they were given
 * @param model the model named, or else the automatic one
 * @param seType the standard error named, or else the model's own
 */
record Method(Options options, Model model, SeType seType) {
  /** A variance with its value, and the standard error that gave it. */
  record ChosenVariance(SeType seType, Variance variance, double value) {}

  /** Resolves the automatic choices, and refuses options that do not go together. */
  static Method choose(Options options, Assignment assignment) {
    int blocks = assignment.clusters().blocks();
    int small = assignment.smallBlocks();
    DesignException.throwIf(blocks == 1 && small > 0, Problem.LONE_CLUSTER);
    Model model = options.modelFor(assignment);
    if (assignment.clusters().hasOutsiders()) {
      DesignException.throwIf(model != Model.HAJEK, Problem.SUBGROUP_NEEDS_HAJEK);
      int[] members = assignment.clusters().members();
      int treated = Arrays.stream(members).map(assignment::arm).sum();
      DesignException.throwIf(
          Math.min(treated, members.length - treated) < 2, Problem.LONE_CLUSTER);
    }
    SeType seType = options.seTypeFor(model, assignment);
    DesignException.throwIf(seType == SeType.BLOCKS && blocks < 3, Problem.TOO_FEW_BLOCKS);
    boolean refined = !options.refinements().isEmpty();
    DesignException.throwIf(
        options.scale() != Scale.DIFFERENCE && seType.isClusterRobust(), Problem.NEEDS_DIFFERENCE);
    DesignException.throwIf(
        options.slopes() == Options.Slopes.BLOCK && model != Model.INTERACTED,
        Problem.BLOCK_SLOPES_NEED_INTERACTED);
    DesignException.throwIf(refined && small == blocks, Problem.REFINEMENT_NEEDS_LARGE_BLOCK);
    DesignException.throwIf(
        refined && model != Model.INTERACTED, Problem.REFINEMENT_NEEDS_INTERACTED);
    DesignException.throwIf(
        options.tunesDesignVariance() && seType != SeType.DESIGN, Problem.OPTION_NEEDS_DESIGN_SE);
    return new Method(options, model, seType);
  }

  /** Returns whether few events add to a standard error of some type. */
  boolean allowsForFewEvents(SeType type) {
    return type.isCalibrated() && !options.isFirstEdition();
  }

  /** Fits the slopes of the moments' first outcome. */
  AdjustedMeans fit(ClusterMoments moments, Assignment assignment, ArmSlopes.Centre centre) {
    boolean byBlock = options.slopes() == Options.Slopes.BLOCK;
    if (byBlock && moments.pools() != moments.clusters().blocks()) {
      throw new IllegalArgumentException("slopes by block need moments kept by block");
    }
    ClusterMoments fitted = byBlock ? moments : moments.pooled();
    if (model == Model.RESTRICTED && centre == ArmSlopes.Centre.TRIAL) {
      fitted = fitted.centredBy(precisions(assignment));
    }
    if (options.slopes() == Options.Slopes.ARM) {
      fitted = ArmSlopes.split(fitted, assignment, centre, seType.isClusterRobust());
    }
    return new Regression(new Covariates(fitted, options.level()), assignment, model).fit();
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

  /** Returns a standard error's estimator for an estimate. */
  VarianceEstimator estimator(SeType type, Regression regression, Linearization estimate) {
    return switch (type) {
      case DESIGN ->
          new DesignVariance(estimate, options.covariateDf().of(regression), options.refinements());
      case CALIBRATED -> CalibratedVariance.withBlocks(estimate);
      case BLOCKS -> CalibratedVariance.withBlocks(estimate.with(estimate.units().ownedByBlocks()));
      case CR0, CR1, CR2 -> ClusterRobustVariance.of(estimate, type);
    };
  }

  /** Returns the variance. Version 1 took the calibrated one where the design one had no df. */
  ChosenVariance variance(Regression regression, Linearization estimate) {
    try {
      return checked(seType, regression, estimate);
    } catch (DesignException e) {
      if (e.problem() != Problem.NO_DESIGN_DF || !mayFallBack(regression.assignment())) {
        throw e;
      }
      return checked(SeType.CALIBRATED, regression, estimate);
    }
  }

  /** Returns the variance of the average effect, by a standard error of some type. */
  Variance ofAverage(SeType type, Regression regression, Linearization estimate) {
    Variance variance = estimator(type, regression, estimate).ofAverage();
    return type.isCalibrated() && !options.isFirstEdition() ? variance.completed() : variance;
  }

  private ChosenVariance checked(SeType type, Regression regression, Linearization estimate) {
    Variance variance = ofAverage(type, regression, estimate);
    double value = variance.value();
    DesignException.throwIf(!Double.isFinite(value + variance.df()), Problem.INVALID_VALUE);
    DesignException.throwIf(variance.df() <= 0, Problem.ILL_CONDITIONED);
    return new ChosenVariance(type, variance, value);
  }

  private boolean mayFallBack(Assignment assignment) {
    return options.seType().isEmpty()
        && !options.tunesDesignVariance()
        && (model != Model.INTERACTED || assignment.smallBlocks() == 0);
  }
}
