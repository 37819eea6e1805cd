package designate.inference;

import designate.estimate.Assignment;
import designate.linearization.Quotient;
import designate.moments.ClusterMoments;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Distributions;
import designate.variance.Refinement;
import designate.variance.Variance;
import java.util.List;
import org.apache.commons.math3.analysis.UnivariateFunction;

/**
 * The effect on compliers: the effect on the outcome over the effect on receipt. Its standard error
 * is that of the effect on (outcome - estimate x receipt), over the absolute effect on receipt.
 */
public final class ComplierEffect {
  private final ClusterMoments moments;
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
    this.moments = moments;
    outcome = new Analysis(moments.combineOutcomes(1, 0), assignment, options);
    receipt = new Analysis(moments.combineOutcomes(0, 1), assignment, options);
    Quotient quotient = new Quotient(outcome.linearization(), receipt.linearization());
    ratio = quotient.value();
    remainder =
        new Analysis(
            moments.combineOutcomes(1, -ratio),
            assignment,
            options,
            outcome.fewEvents(),
            quotient.inheritedNoise());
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

  /** Returns the analyses of the remainder and of receipt from whose scores the tests are made. */
  public List<Analysis> tested() {
    // The variance must be quadratic in the effect, which that with the bound is not.
    Options options = remainder.options();
    Options plain =
        options.refinements().contains(Refinement.COLLINEARITY)
            ? options.unrefined().with(Refinement.COLLINEARITY)
            : options.unrefined();
    return List.of(
        hasBound() ? analysisOf(1, -ratio, plain, outcome.fewEvents()) : remainder,
        hasBound() || receipt.fewEvents().variance() > 0
            ? analysisOf(0, 1, plain, FewEvents.NONE)
            : receipt);
  }

  private boolean hasBound() {
    return remainder.options().refinements().contains(Refinement.BOUND);
  }

  private Analysis analysisOf(double ofOutcome, double ofReceipt, Options options, FewEvents few) {
    return new Analysis(
        moments.combineOutcomes(ofOutcome, ofReceipt), outcome.assignment(), options, few);
  }

  /** Returns the test of assignment, signed as this effect is, with the set's limits. */
  public AndersonRubin.Result test(double alpha) {
    if (!(estimate().standardError() > 0)) {
      return AndersonRubin.Result.none(estimate());
    }
    Estimate assigned = outcome.estimate();
    Estimate test =
        new Estimate(
            Math.copySign(assigned.value(), ratio), assigned.standardError(), assigned.df());
    ConfidenceSet set = andersonRubin(alpha);
    return set.outside()
        ? AndersonRubin.Result.unbounded(test)
        : new AndersonRubin.Result(test, set.lower(), set.upper());
  }

  /** Returns the effects b for which the effect on outcome - b x receipt is not significant. */
  public ConfidenceSet andersonRubin(double alpha) {
    List<Analysis> tested = tested();
    Variance rest = tested.get(0).variance();
    Variance stage = tested.get(1).variance();
    double critical = Math.pow(Distributions.criticalT(alpha, rest.df()), 2);
    // With x = b - estimate, the set is square x^2 + 2 linear x - constant <= 0.
    double square = Math.pow(receipt.estimate().value(), 2) - critical * stage.value();
    double linear = critical * rest.covariance(stage);
    double constant = critical * (rest.value() + outcome.fewEvents().variance());
    double discriminant = linear * linear + square * constant;
    if (square <= 0 && discriminant <= 0) {
      return new ConfidenceSet(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, false);
    }
    double first = (-linear - Math.sqrt(discriminant)) / square;
    double second = (-linear + Math.sqrt(discriminant)) / square;
    return new ConfidenceSet(
        limit(Math.min(first, second), alpha), limit(Math.max(first, second), alpha), square < 0);
  }

  // The bound shrinks the variance, and so brings each end of the set nearer to the estimate.
  private double limit(double distance, double alpha) {
    UnivariateFunction excess =
        share ->
            alpha
                - analysisOf(1, -ratio - share * distance, outcome.options(), FewEvents.NONE)
                    .estimate()
                    .probability();
    boolean nearer = hasBound() && excess.value(0) < 0 && excess.value(1) > 0;
    return ratio + distance * (nearer ? Distributions.root(excess, 0, 1) : 1);
  }
}
