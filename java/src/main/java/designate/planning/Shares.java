package designate.planning;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.math3.util.Precision;

/** Shares of clusters, which users type as rounded decimals. */
public final class Shares {
  private static final int[] DENOMINATORS = {2, 3, 4, 5, 6, 7, 8, 9, 10, 12};
  private static final int TWENTIETHS = 20;
  private static final int MOST_DIGITS = 8;
  private static final int LARGEST_SPLIT = 100;
  private static final double ROUNDING = 1e-12;

  private Shares() {}

  /**
   * A decimal that was read as a fraction.
   *
   * @param typed the decimal
   * @param numerator the fraction's numerator
   * @param denominator its denominator
   */
  public record Fraction(double typed, double numerator, int denominator) {
    double value() {
      return numerator / denominator;
    }
  }

  /**
   * Some shares as they were read.
   *
   * @param values the shares
   * @param fractions those that were read as fractions, each once
   */
  public record Read(double[] values, List<Fraction> fractions) {
    /** Returns their sum. */
    public double total() {
      return Arrays.stream(values).sum();
    }

    /** Returns whether they are probabilities that sum to 1, or a ratio of whole numbers. */
    public boolean isAllocation() {
      return Math.abs(total() - 1) <= 1e-6
          || Arrays.stream(values).allMatch(v -> v == Math.rint(v));
    }

    /** Returns them rescaled to sum to 1. */
    public double[] probabilities() {
      double total = total();
      return Arrays.stream(values).map(value -> value / total).toArray();
    }

    /** Returns whether every arm is sure to get one of so many clusters. */
    public boolean fillsEveryArm(double clusters) {
      return StatUtils.min(probabilities()) * clusters >= 1 - 1e-9;
    }
  }

  /** Returns whether a number of clusters is whole, but for rounding. */
  public static boolean isWhole(double count) {
    return Math.abs(count - Math.rint(count)) < 1e-6;
  }

  /** Returns whether each share of each size is whole. */
  public static boolean splitWhole(double[] sizes, double... shares) {
    return Arrays.stream(shares)
        .allMatch(share -> Arrays.stream(sizes).allMatch(size -> isWhole(size * share)));
  }

  /** Returns the nearest whole number of each block's clusters, from one share or one for each. */
  public static double[] counts(double[] shares, double[] sizes) {
    return IntStream.range(0, sizes.length)
        .mapToDouble(b -> Math.floor(shares[b % shares.length] * sizes[b] + 0.5 + 1e-9))
        .toArray();
  }

  /** Returns the fewest clusters, up to 100, of which a share is a whole number. */
  public static OptionalInt wholeSplit(double share) {
    return IntStream.rangeClosed(2, LARGEST_SPLIT).filter(n -> isWhole(share * n)).findFirst();
  }

  /**
   * Reads 0.67 as 2/3. A share stays as typed if it is in twentieths, or if it splits all the sizes
   * whole and its fraction does not.
   */
  public static Read read(double[] typed, double[] sizes) {
    Map<Double, Fraction> fractions = new LinkedHashMap<>();
    Arrays.stream(typed)
        .distinct()
        .forEach(
            share ->
                fraction(share)
                    .filter(own -> splitWhole(sizes, own.value()) || !splitWhole(sizes, share))
                    .ifPresent(own -> fractions.put(share, own)));
    return new Read(
        Arrays.stream(typed)
            .map(
                share ->
                    Optional.ofNullable(fractions.get(share)).map(Fraction::value).orElse(share))
            .toArray(),
        List.copyOf(fractions.values()));
  }

  // The simplest fraction that rounds to the decimal, unless it is the decimal.
  private static Optional<Fraction> fraction(double share) {
    OptionalInt digits =
        IntStream.rangeClosed(1, MOST_DIGITS)
            .filter(d -> Math.abs(share - Precision.round(share, d)) < ROUNDING)
            .findFirst();
    if (isWhole(share * TWENTIETHS) || digits.isEmpty()) {
      return Optional.empty();
    }
    double reach = 0.5 * Math.pow(10, -digits.getAsInt()) + ROUNDING;
    return Arrays.stream(DENOMINATORS)
        .mapToObj(n -> new Fraction(share, Math.rint(share * n), n))
        .filter(fraction -> Math.abs(fraction.value() - share) <= reach)
        .findFirst()
        .filter(fraction -> Math.abs(fraction.value() - share) > ROUNDING);
  }

  /**
   * Reads all the arms' shares so only if they then sum to 1. One of them may have been rounded the
   * wrong way to make up the sum, as in 0.33, 0.33 and 0.34.
   */
  public static Read readArms(double[] typed, double[] sizes) {
    Read asTyped = new Read(typed, List.of());
    Read read = read(typed, sizes);
    double[] values = read.values();
    int[] odd = IntStream.range(0, values.length).filter(arm -> !isSimple(values[arm])).toArray();
    if (odd.length == 1 && isWhole(asTyped.total())) {
      values[odd[0]] = 0;
      values[odd[0]] = 1 - read.total();
    }
    return Math.abs(read.total() - 1) < 1e-9 && MathArrays.distanceInf(values, typed) < 0.01
        ? read
        : asTyped;
  }

  private static boolean isSimple(double share) {
    return isWhole(share * TWENTIETHS)
        || Arrays.stream(DENOMINATORS).anyMatch(n -> isWhole(share * n));
  }
}
