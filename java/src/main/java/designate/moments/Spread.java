package designate.moments;

import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * One column among some persons, unadjusted.
 *
 * @param persons their number
 * @param weight their total weight
 * @param mean their weighted mean
 * @param squares their weighted sum of squares about it
 */
public record Spread(double persons, double weight, double mean, double squares) {
  /** Returns the spread of the first outcome in the clusters that are chosen. */
  public static Spread ofOutcome(ClusterMoments moments, IntPredicate chosen) {
    Clusters clusters = moments.clusters();
    int outcome = moments.covariates();
    return of(
            clusters.sizes(),
            clusters.weights(),
            moments.means()[outcome],
            moments.outcomeSquares(),
            chosen)
        .shifted(moments.origin()[outcome], 0);
  }

  /** Returns the spread in some clusters, given each one's sum of squares about its own mean. */
  public static Spread of(
      double[] sizes, double[] weights, double[] means, double[] within, IntPredicate chosen) {
    // Measured from one of the means, those that are all equal have exactly no spread.
    double reference =
        IntStream.range(0, means.length)
            .filter(j -> chosen.test(j) && weights[j] > 0)
            .mapToDouble(j -> means[j])
            .findFirst()
            .orElse(0);
    double persons = 0;
    double weight = 0;
    double total = 0;
    for (int j = 0; j < means.length; j++) {
      int taken = chosen.test(j) ? 1 : 0;
      persons += taken * sizes[j];
      weight += taken * weights[j];
      total += taken * weights[j] * (means[j] - reference);
    }
    double mean = reference + total / weight;
    double squares = 0;
    for (int j = 0; j < means.length; j++) {
      int taken = chosen.test(j) ? 1 : 0;
      squares += taken * (within[j] + weights[j] * (means[j] - mean) * (means[j] - mean));
    }
    return new Spread(persons, weight, mean, squares);
  }

  /** Returns this spread with an origin added to its mean, and more to its sum of squares. */
  public Spread shifted(double origin, double moreSquares) {
    return new Spread(persons, weight, mean + origin, squares + moreSquares);
  }

  /** Returns the standard deviation. */
  public double deviation() {
    return deviation(squares, weight, persons, 1);
  }

  /** Returns the standard deviation of these and other persons about their own two means. */
  public double pooledDeviation(Spread other) {
    return deviation(squares + other.squares, weight + other.weight, persons + other.persons, 2);
  }

  private static double deviation(double squares, double weight, double persons, int means) {
    return Math.sqrt(Math.max(0, squares) / weight * persons / (persons - means));
  }
}
