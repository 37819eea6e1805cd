package designate.inference;

import designate.estimate.Assignment;
import designate.linearization.Quotient;
import designate.moments.ClusterMoments;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Distributions;
import designate.variance.Refinement;
import designate.variance.Variance;

/**
 * The effect on compliers: the effect on the outcome over the effect on receipt. Its standard error
 * is that of the effect on (outcome - estimate x receipt), over the absolute effect on receipt.
 */
public final class ComplierEffect {
  private final Analysis outcome;
  private final Analysis receipt;
  private final Analysis remainder;
  private final double ratio;

  /**
   * The values that the Anderson-Rubin test does not reject.
   *
   * @param lower the lower end, possibly infinite
   * @param upper the upper end, possibly infinite
   * @param outside whether the set is everything outside the two ends, not between them
   */
  public record ConfidenceSet(double lower, double upper, boolean outside) {}

  /** Analyses moments whose two outcomes are the outcome and receipt. */
  public ComplierEffect(ClusterMoments moments, Assignment assignment, Options options) {
    DesignException.throwIf(options.scale() != Scale.DIFFERENCE, Problem.NEEDS_DIFFERENCE);
    outcome = new Analysis(moments.combineOutcomes(1, 0), assignment, options);
    receipt = new Analysis(moments.combineOutcomes(0, 1), assignment, options);
    Quotient quotient = new Quotient(outcome.linearization(), receipt.linearization());
    ratio = quotient.value();
    remainder =
        new Analysis(
            moments.combineOutcomes(1, -ratio), assignment, options, quotient.inheritedNoise());
  }

  /** Returns the complier effect. */
  public Estimate estimate() {
    Estimate rest = remainder.estimate();
    return new Estimate(ratio, rest.standardError() * Math.abs(scale()), rest.df());
  }

  /** Returns the analysis of the outcome: the effect of assignment. */
  public Analysis outcome() {
    return outcome;
  }

  /** Returns the analysis of receipt: the first stage. */
  public Analysis receipt() {
    return receipt;
  }

  /** Returns the analysis of outcome - estimate x receipt. */
  public Analysis remainder() {
    return remainder;
  }

  /** Returns the factor from the remainder's scores to the complier effect's. */
  public double scale() {
    return 1 / receipt.estimate().value();
  }

  /**
   * Returns the effects b for which the effect on outcome - b x receipt is not significant. The
   * variance must be quadratic in b, so the bound is left out of it.
   */
  public ConfidenceSet andersonRubin(double alpha) {
    Variance rest = quadraticVariance(remainder);
    Variance stage = quadraticVariance(receipt);
    double critical = Math.pow(Distributions.criticalT(alpha, rest.df()), 2);
    // With x = b - estimate, the set is square x^2 + 2 linear x - constant <= 0.
    double square = Math.pow(receipt.estimate().value(), 2) - critical * stage.value();
    double linear = critical * rest.covariance(stage);
    double constant = critical * rest.value();
    double discriminant = linear * linear + square * constant;
    if (square <= 0 && discriminant <= 0) {
      return new ConfidenceSet(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, false);
    }
    double first = ratio + (-linear - Math.sqrt(discriminant)) / square;
    double second = ratio + (-linear + Math.sqrt(discriminant)) / square;
    return new ConfidenceSet(Math.min(first, second), Math.max(first, second), square < 0);
  }

  private static Variance quadraticVariance(Analysis analysis) {
    Options options = analysis.options();
    if (!options.refinements().contains(Refinement.BOUND)) {
      return analysis.variance();
    }
    boolean collinearity = options.refinements().contains(Refinement.COLLINEARITY);
    Options plain =
        collinearity ? options.unrefined().with(Refinement.COLLINEARITY) : options.unrefined();
    return new Analysis(analysis.moments(), analysis.assignment(), plain).variance();
  }
}
