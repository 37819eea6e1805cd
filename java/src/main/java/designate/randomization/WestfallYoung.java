package designate.randomization;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Westfall and Young's (1993) step-down p-values. With the observed |t| ordered from the largest,
 * each is held against the largest |t| among itself and those after it, in every assignment. The
 * adjusted p-value is the running maximum.
 */
public final class WestfallYoung {
  private WestfallYoung() {}

  /** Returns the adjusted p-values against tau of tests that share their assignments. */
  public static double[] of(List<NullDistribution> tests, double tau) {
    List<Integer> ascending =
        IntStream.range(0, tests.size())
            .boxed()
            .sorted(Comparator.comparingDouble(k -> Math.abs(tests.get(k).observed(tau))))
            .toList();
    double[] adjusted = new double[tests.size()];
    double[] largest = tests.get(ascending.get(0)).statistics(tau);
    for (int k : ascending) {
      double[] own = tests.get(k).statistics(tau);
      Arrays.setAll(largest, i -> Math.max(largest[i], Math.abs(own[i])));
      adjusted[k] = tests.get(k).probability(tau, i -> largest[i]);
    }
    for (int s = adjusted.length - 2; s >= 0; s--) {
      int k = ascending.get(s);
      adjusted[k] = Math.max(adjusted[k], adjusted[ascending.get(s + 1)]);
    }
    return adjusted;
  }
}
