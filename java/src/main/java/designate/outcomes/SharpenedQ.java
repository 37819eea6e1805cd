package designate.outcomes;

import java.util.Arrays;

/**
 * The sharpened q-values of Benjamini, Krieger and Yekutieli (2006): the least q at which a test is
 * rejected by Benjamini-Hochberg at q' M / (M - c), where q' = q / (1 + q) and c of the M tests are
 * rejected at q'.
 */
public final class SharpenedQ {
  private SharpenedQ() {}

  /** Returns the q-values, at most 1. A p-value that is NaN stays so, and is not counted. */
  public static double[] of(double[] probabilities) {
    double[] sorted = Arrays.stream(probabilities).filter(p -> !Double.isNaN(p)).sorted().toArray();
    int count = sorted.length;
    // The least level at which Benjamini-Hochberg rejects each.
    double[] levels = new double[count];
    for (int i = count - 1; i >= 0; i--) {
      levels[i] = Math.min(sorted[i] * count / (i + 1), i + 1 < count ? levels[i + 1] : 1);
    }
    return Arrays.stream(probabilities)
        .map(p -> Double.isNaN(p) ? p : least(levels[Arrays.binarySearch(sorted, p)], levels))
        .toArray();
  }

  // The first stage rejects c tests or more from q' = levels[c - 1] on.
  private static double least(double own, double[] levels) {
    double least = own;
    for (int c = 1; c < levels.length; c++) {
      least = Math.min(least, Math.max(levels[c - 1], own * (levels.length - c) / levels.length));
    }
    return Math.min(1, least / (1 - least));
  }
}
