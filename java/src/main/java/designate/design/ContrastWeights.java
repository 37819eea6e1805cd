package designate.design;

import designate.numeric.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The weights of the contrasts that are made when none are asked for by name. */
public final class ContrastWeights {
  private ContrastWeights() {}

  /**
   * A main effect or an interaction.
   *
   * @param levels for each factor, the level compared with its first; 0 to average over the factor
   * @param weights the weight of each arm
   */
  public record FactorialEffect(int[] levels, double[] weights) {
    private long order() {
      return Arrays.stream(levels).filter(level -> level > 0).count();
    }
  }

  /**
   * Returns the main effects and then the interactions, or none unless the arms are all the
   * combinations of two or more factors.
   *
   * @param factors for each factor, each arm's level, from 0
   * @param counts each factor's number of levels
   */
  public static List<FactorialEffect> factorial(int[][] factors, int[] counts) {
    double combinations = Arrays.stream(counts).asDoubleStream().reduce(1, (a, b) -> a * b);
    if (factors.length < 2 || factors[0].length < combinations) {
      return List.of();
    }
    return IntStream.range(1, (int) combinations)
        .mapToObj(combination -> effect(factors, counts, combination))
        .sorted(Comparator.comparingLong(FactorialEffect::order))
        .toList();
  }

  // The product of some factors' level contrasts and of the other factors' averages.
  private static FactorialEffect effect(int[][] factors, int[] counts, int combination) {
    int[] levels = new int[counts.length];
    double[] weights = Vectors.filled(factors[0].length, 1);
    int rest = combination;
    for (int f = 0; f < counts.length; f++) {
      levels[f] = rest % counts[f];
      rest /= counts[f];
      for (int arm = 0; arm < weights.length; arm++) {
        int contrast = (factors[f][arm] == levels[f] ? 1 : 0) - (factors[f][arm] == 0 ? 1 : 0);
        weights[arm] *= levels[f] == 0 ? 1.0 / counts[f] : contrast;
      }
    }
    return new FactorialEffect(levels, weights);
  }

  /**
   * Returns the later less the earlier of each pair of estimates of one outcome that differ in
   * their arm or in their subgroup, but not in both.
   *
   * @param available the positions of the estimates that have a value, ascending
   */
  public static List<double[]> pairwise(int[] outcome, int[] arm, int[] subgroup, int[] available) {
    List<double[]> contrasts = new ArrayList<>();
    for (int earlier : available) {
      for (int later : available) {
        if (later > earlier
            && outcome[later] == outcome[earlier]
            && (arm[later] == arm[earlier]) != (subgroup[later] == subgroup[earlier])) {
          double[] weights = new double[outcome.length];
          weights[later] = 1;
          weights[earlier] = -1;
          contrasts.add(weights);
        }
      }
    }
    return contrasts;
  }
}
