package designate.outcomes;

import designate.design.Comparison;
import designate.estimate.Assignment;
import designate.estimate.Model;
import designate.estimate.Regression;
import designate.inference.Analysis;
import designate.inference.Estimate;
import designate.inference.Options;
import designate.linearization.Linearization;
import designate.linearization.Rounding;
import designate.linearization.Units;
import designate.moments.ClusterMoments;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Vectors;
import designate.variance.CalibratedVariance;
import designate.variance.SeType;
import designate.variance.Variance;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;

/**
 * Lee's (2009) bounds on the effect among those who would respond in either arm. Everyone assigned
 * weighs as in the Hajek model. With s the lower response rate, the other arm's respondents are cut
 * to the share s of that arm, from above or from below. A bound's variance is the calibrated one of
 * its linearized outcome, which allows for the cut and both rates being estimated.
 */
public final class LeeBounds {
  private static final Options HAJEK = Options.defaults().with(Model.HAJEK).with(SeType.CALIBRATED);

  // Shares of an arm's weight that differ by less than this differ by rounding.
  private static final double TIE = 1e-11;

  private static final double DOUBT = 0.05;

  private final Responses responses;
  private final int[] units;
  private final Assignment assignment;
  private final double[] unitWeights;
  private final double[] rates;
  private final int trimmed;
  private final Estimate rateGap;
  private final Regression regression;
  private final Respondents[] respondents = new Respondents[2];

  /** One arm's respondents, each with their share of the weight of all that arm. */
  private record Respondents(double[] values, double[] shares) {
    double sum(DoubleUnaryOperator function) {
      return IntStream.range(0, values.length)
          .mapToDouble(i -> shares[i] * function.applyAsDouble(values[i]))
          .sum();
    }

    /** Returns the greatest q such that those with side y >= q make up a share. */
    double cut(int side, double share) {
      double[] sorted = MathArrays.scale(side, values);
      Arrays.sort(sorted);
      int enough = 0;
      int tooFew = sorted.length;
      while (tooFew - enough > 1) {
        int middle = (enough + tooFew) >>> 1;
        if (sum(y -> side * y >= sorted[middle] ? 1 : 0) >= share - TIE) {
          enough = middle;
        } else {
          tooFew = middle;
        }
      }
      return sorted[enough];
    }
  }

  /**
   * Prepares the bounds.
   *
   * @param comparison two arms of the responses' own sample
   * @throws DesignException if an arm has no respondents, or too few clusters for a variance
   */
  public LeeBounds(Comparison comparison, Responses responses) {
    this.responses = responses;
    units = comparison.units();
    ClusterMoments moments = comparison.moments(HAJEK);
    assignment = comparison.assignment(moments);
    int[] arms = comparison.sample().roster().arm();
    unitWeights = responses.totals(arms.length, i -> responses.weight()[i]);
    double[] coefficients = Model.HAJEK.contrast(assignment).coefficients();
    double[][] factors = new double[2][arms.length];
    for (int j = 0; j < units.length; j++) {
      factors[assignment.arm(j)][units[j]] = Math.abs(coefficients[j]) / unitWeights[units[j]];
    }
    Arrays.setAll(respondents, arm -> respondents(factors[arm]));
    rates = Arrays.stream(respondents).mapToDouble(own -> own.sum(y -> 1)).toArray();
    DesignException.throwIf(Math.min(rates[0], rates[1]) == 0, Problem.NO_RESPONDENTS);
    trimmed = rates[1] >= rates[0] - TIE ? 1 : 0;
    Analysis response = new Analysis(moments, assignment, HAJEK);
    rateGap = response.estimate();
    regression = response.fit().regression();
  }

  private Respondents respondents(double[] factors) {
    int[] own =
        IntStream.range(0, responses.unit().length)
            .filter(i -> responses.responded(i) && factors[responses.unit()[i]] > 0)
            .toArray();
    return new Respondents(
        Vectors.gather(responses.outcome(), own),
        Arrays.stream(own)
            .mapToDouble(i -> factors[responses.unit()[i]] * responses.weight()[i])
            .toArray());
  }

  /** Returns the response rates of the control and the treated arm. */
  public double[] rates() {
    return rates;
  }

  /** Returns whether it is the treated arm that is trimmed. */
  public boolean trimsTreated() {
    return trimmed == 1;
  }

  /** Returns the share of that arm's respondents who are trimmed. */
  public double trimmedShare() {
    double kept = rates[1 - trimmed];
    return rates[trimmed] - kept > TIE ? 1 - kept / rates[trimmed] : 0;
  }

  /** Returns the effect of treatment on response. */
  public Estimate rateGap() {
    return rateGap;
  }

  /** Returns the bounds. */
  public Bounds bounds() {
    return bounds(trimmed, rates[1 - trimmed]);
  }

  /**
   * Returns the same formulas' values if it is really the other arm that responds more. Any cut
   * errs on the wide side; this one is for the largest such gap that a 95% interval allows.
   */
  public Bounds reversed() {
    double gap =
        rateGap.standardError() > 0 ? rateGap.margin(DOUBT) - Math.abs(rateGap.value()) : 0;
    return bounds(1 - trimmed, rates[1 - trimmed] - gap);
  }

  private Bounds bounds(int arm, double share) {
    int upwards = 2 * arm - 1;
    return new Bounds(estimate(bound(arm, -upwards, share)), estimate(bound(arm, upwards, share)));
  }

  // Cuts an arm where its highest values make up a share if the side is 1, or its lowest if -1.
  private Linearization bound(int arm, int side, double share) {
    double kept = rates[1 - arm];
    double cut = side * respondents[arm].cut(side, share);
    DoubleUnaryOperator beyond = y -> side * Math.max(side * (y - cut), 0);
    double difference =
        (respondents[arm].sum(beyond) - respondents[1 - arm].sum(y -> y - cut)) / kept;
    double[][] totals = new double[2][];
    totals[arm] = totals(beyond);
    totals[1 - arm] = totals(y -> y - cut + difference);
    double[] terms = new double[units.length];
    Arrays.setAll(terms, j -> totals[assignment.arm(j)][units[j]] / unitWeights[units[j]] / kept);
    double[] means = new double[2];
    means[arm] = cut + respondents[arm].sum(beyond) / kept;
    means[1 - arm] = means[arm] - difference;
    ClusterMoments moments = ClusterMoments.ofMeans(assignment.clusters(), terms);
    return new Linearization(
        (2 * arm - 1) * difference + 0.0,
        means,
        Units.of(regression.fit(terms)),
        terms,
        Rounding.of(moments));
  }

  private Estimate estimate(Linearization bound) {
    Variance variance = CalibratedVariance.over(bound.units().map()).of(bound);
    double standardError = bound.rounding().zeroIfNoise(Math.sqrt(variance.value()));
    return new Estimate(bound.value(), standardError, variance.df());
  }

  private double[] totals(DoubleUnaryOperator function) {
    return responses.totals(
        unitWeights.length,
        i ->
            responses.responded(i)
                ? responses.weight()[i] * function.applyAsDouble(responses.outcome()[i])
                : 0);
  }
}
