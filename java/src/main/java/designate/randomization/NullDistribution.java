package designate.randomization;

import designate.inference.Estimate;
import java.util.Arrays;
import java.util.function.DoublePredicate;
import java.util.function.IntToDoubleFunction;

/** The result of re-randomizing a trial: a test of any constant effect, and its inversion. */
public final class NullDistribution {
  private static final double TIE = 1e-9;
  private static final double NOISE = 1e-11;
  // The search for the interval's ends runs from this many standard errors out, inwards.
  private static final double FARTHEST = 1e5;
  private static final double NEAREST = 1e-3;
  private static final double SEARCH_RATIO = 1.05;
  private static final int BISECTIONS = 45;

  private final NullStatistic observed;
  private final NullStatistic[] statistics;
  private final boolean exact;
  private final double estimate;
  private final double scale;

  /** Sets the actual statistic among others. The fit gives the scale of the interval's search. */
  public NullDistribution(
      NullStatistic observed, NullStatistic[] statistics, boolean exact, Estimate fit) {
    this.observed = observed;
    this.statistics = statistics;
    this.exact = exact;
    estimate = fit.value();
    scale = fit.standardError() > 0 ? fit.standardError() : estimate == 0 ? 1 : Math.abs(estimate);
  }

  /** Returns whether every assignment was enumerated. */
  public boolean exact() {
    return exact;
  }

  /** Returns the estimate that is tested. */
  public double estimate() {
    return estimate;
  }

  /** Returns the number of assignments under which there is no statistic. */
  public int undefined() {
    return (int) Arrays.stream(statistics).filter(NullStatistic.UNDEFINED::equals).count();
  }

  /** Returns the actual assignment's statistic against tau. */
  public double observed(double tau) {
    return observed.at(tau, noise(tau));
  }

  /** Returns every assignment's statistic against tau. */
  public double[] statistics(double tau) {
    double[] values = new double[statistics.length];
    Arrays.setAll(values, i -> statistics[i].at(tau, noise(tau)));
    return values;
  }

  private double noise(double tau) {
    return NOISE * (scale + Math.abs(estimate - tau));
  }

  /** Returns the two-sided p-value against a constant effect tau. Ties count. */
  public double probability(double tau) {
    double noise = noise(tau);
    return probability(tau, i -> statistics[i].at(tau, noise));
  }

  /** Returns the p-value of the actual statistic among others, one for each assignment. */
  public double probability(double tau, IntToDoubleFunction others) {
    double bar = Math.abs(observed(tau)) * (1 - TIE);
    double count = 0;
    for (int i = 0; i < statistics.length; i++) {
      count += Math.abs(others.applyAsDouble(i)) >= bar ? 1 : 0;
    }
    return exact ? count / statistics.length : (1 + count) / (1 + statistics.length);
  }

  /** Returns the lowest and highest effect with a p-value above alpha; either may be infinite. */
  public double[] interval(double alpha) {
    return new double[] {end(-1, alpha), end(1, alpha)};
  }

  // The p-value is a step function and need not be monotone, which rules out a root finder.
  private double end(int direction, double alpha) {
    DoublePredicate accepts =
        distance -> probability(estimate + direction * distance * scale) > alpha;
    if (accepts.test(FARTHEST)) {
      return direction * Double.POSITIVE_INFINITY;
    }
    double outside = FARTHEST;
    double inside = outside;
    do {
      outside = inside;
      inside = outside > NEAREST ? outside / (outside > 100 ? 2 : SEARCH_RATIO) : 0;
    } while (inside > 0 && !accepts.test(inside));
    for (int i = 0; i < BISECTIONS; i++) {
      double middle = (inside + outside) / 2;
      if (accepts.test(middle)) {
        inside = middle;
      } else {
        outside = middle;
      }
    }
    return estimate + direction * inside * scale;
  }
}
