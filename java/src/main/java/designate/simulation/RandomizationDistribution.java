package designate.simulation;

import designate.randomization.NullDistribution;

/** The result of re-randomizing a trial: a test of any constant effect, and its inversion. */
public final class RandomizationDistribution {
  private final NullDistribution distribution;

  RandomizationDistribution(NullDistribution distribution) {
    this.distribution = distribution;
  }

  /** Returns whether every assignment was enumerated. */
  public boolean exact() {
    return distribution.exact();
  }

  /** Returns the actual assignment's statistic against tau. */
  public double observed(double tau) {
    return distribution.observed(tau);
  }

  /** Returns every assignment's statistic against tau. */
  public double[] statistics(double tau) {
    return distribution.statistics(tau);
  }

  /** Returns the two-sided p-value against a constant effect tau. Ties count. */
  public double probability(double tau) {
    return distribution.probability(tau);
  }

  /** Returns the lowest and highest effect with a p-value above alpha; either may be infinite. */
  public double[] interval(double alpha) {
    return distribution.interval(alpha);
  }
}
