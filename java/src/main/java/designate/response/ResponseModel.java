package designate.response;

import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Vectors;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * Gives everyone in an arm an outcome, by calibrated response weights and a regression (Kim and
 * Haziza 2014). The arm's mean is right if either of the two holds. With several visits there is a
 * {@link Wave} for each at which someone leaves for good (Bang and Robins 2005).
 */
public final class ResponseModel {
  // A column whose spread is below this share of its size is constant but for rounding.
  private static final double CONSTANT = 1e-12;
  private static final double MANY_UNCOVERED = 0.25;
  private static final int FEW_ROWS = 5;

  private final double[][] predictors;
  private final double[] shares;
  private final double[] given;
  private final double[] weights;
  private final double[] outcomes;

  /**
   * What an arm's weights came to.
   *
   * @param assigned its rows
   * @param respondents those that have the outcome
   * @param largestWeight the most persons whom one respondent stands for
   * @param effectiveSize the number of equally weighted respondents that would be as precise
   * @param lostMean the mean outcome that the lost were given, or NaN if no one was lost
   * @param uncovered the predictors in which many of the lost lie beyond every respondent
   */
  public record Summary(
      double assigned,
      double respondents,
      double largestWeight,
      double effectiveSize,
      double lostMean,
      int[] uncovered) {}

  /**
   * Fits one arm's rows.
   *
   * @param predictors by column, with no gaps
   * @param blocks each row's block, within which the respondents stand in for the lost
   * @param shares each row's share of the arm
   * @param visits the outcome at each visit up to the one wanted, with NaN where it is missing
   */
  public ResponseModel(double[][] predictors, int[] blocks, double[] shares, double[][] visits) {
    this.predictors = predictors;
    this.shares = shares;
    given = visits[visits.length - 1];
    weights = Vectors.filled(shares.length, 1);
    outcomes = given.clone();
    int[] lastSeen = new int[shares.length];
    for (int k = 0; k < visits.length; k++) {
      for (int i = 0; i < lastSeen.length; i++) {
        lastSeen[i] = Double.isNaN(visits[k][i]) ? lastSeen[i] : k + 1;
      }
    }
    List<double[]> known = new ArrayList<>(List.of(predictors));
    Deque<Runnable> backward = new ArrayDeque<>();
    for (int k = 0; k < visits.length; k++) {
      int visit = k;
      int[] entering =
          IntStream.range(0, lastSeen.length).filter(i -> lastSeen[i] >= visit).toArray();
      boolean[] stays = new boolean[entering.length];
      IntStream.range(0, stays.length).forEach(i -> stays[i] = lastSeen[entering[i]] > visit);
      if (Vectors.which(stays).length < stays.length) {
        Wave wave = wave(known, entering, blocks, stays);
        scatter(
            Vectors.product(Vectors.gather(weights, entering), wave.inflations()),
            entering,
            weights);
        backward.push(
            () -> scatter(wave.completed(Vectors.gather(outcomes, entering)), entering, outcomes));
      }
      if (k < visits.length - 1) {
        known.addAll(filled(visits[k]));
      }
    }
    backward.forEach(Runnable::run);
  }

  private Wave wave(List<double[]> known, int[] entering, int[] blocks, boolean[] stays) {
    double[][] standardized =
        known.stream()
            .flatMap(column -> standardized(Vectors.gather(column, entering)))
            .toArray(double[][]::new);
    return new Wave(
        standardized,
        Vectors.gather(blocks, entering),
        Vectors.gather(Vectors.product(shares, weights), entering),
        stays,
        1.0 / shares.length);
  }

  private static void scatter(double[] values, int[] places, double[] target) {
    for (int i = 0; i < places.length; i++) {
      target[places[i]] = values[i];
    }
  }

  // Standardizes a column in place, or gives none if it is constant.
  private static Stream<double[]> standardized(double[] values) {
    double mean = Vectors.sum(values) / values.length;
    for (int i = 0; i < values.length; i++) {
      values[i] -= mean;
    }
    double shift = Vectors.sum(values) / values.length;
    double deviation =
        Math.sqrt(
            Math.max(0, Vectors.dot(values, values) - values.length * shift * shift)
                / (values.length - 1));
    DesignException.throwIf(
        !Double.isFinite(mean) || Double.isInfinite(deviation), Problem.INVALID_VALUE);
    MathArrays.scaleInPlace(1 / deviation, values);
    return deviation > CONSTANT * Math.abs(mean) ? Stream.<double[]>of(values) : Stream.empty();
  }

  // A missed visit gets the arm's mean, and an indicator.
  private static List<double[]> filled(double[] visit) {
    double mean = Arrays.stream(visit).filter(y -> !Double.isNaN(y)).average().orElse(0);
    return List.of(
        Arrays.stream(visit).map(y -> Double.isNaN(y) ? mean : y).toArray(),
        Arrays.stream(visit).map(y -> Double.isNaN(y) ? 1 : 0).toArray());
  }

  /** Returns each row's new outcome. */
  public double[] outcomes() {
    return outcomes;
  }

  /** Describes the weights. */
  public Summary summary() {
    int[] lost = IntStream.range(0, given.length).filter(i -> Double.isNaN(given[i])).toArray();
    double[] lostShares = Vectors.gather(shares, lost);
    double[] total = Vectors.product(shares, weights);
    return new Summary(
        given.length,
        given.length - lost.length,
        StatUtils.max(weights),
        Math.pow(Vectors.sum(total), 2) / Vectors.dot(total, total),
        Vectors.dot(lostShares, Vectors.gather(outcomes, lost)) / Vectors.sum(lostShares),
        IntStream.range(0, predictors.length)
            .filter(c -> isUncovered(predictors[c], lost))
            .toArray());
  }

  private boolean isUncovered(double[] predictor, int[] lost) {
    double low = Double.POSITIVE_INFINITY;
    double high = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < given.length; i++) {
      if ((predictor[i] < low || predictor[i] > high) && !Double.isNaN(given[i])) {
        low = Math.min(low, predictor[i]);
        high = Math.max(high, predictor[i]);
      }
    }
    int beyond = 0;
    for (int i : lost) {
      beyond += predictor[i] < low || predictor[i] > high ? 1 : 0;
    }
    return beyond >= FEW_ROWS && beyond > MANY_UNCOVERED * lost.length;
  }
}
