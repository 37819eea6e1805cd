package designate.moments;

import java.util.function.IntUnaryOperator;

/**
 * One column among some persons, unadjusted.
 *
 * @param persons their number
 * @param weight their total weight
 * @param mean their weighted mean
 * @param squares their weighted sum of squares about it
 */
public record Spread(double persons, double weight, double mean, double squares) {
  /** Returns the spread of the first outcome in each of some groups of clusters. */
  public static Spread[] ofOutcome(ClusterMoments moments, int groups, IntUnaryOperator groupOf) {
    Clusters clusters = moments.clusters();
    int outcome = moments.covariates();
    Spread[] spreads =
        of(
            clusters.sizes(),
            clusters.weights(),
            moments.means()[outcome],
            moments.outcomeSquares(),
            groups,
            groupOf);
    for (int g = 0; g < groups; g++) {
      spreads[g] = spreads[g].shifted(moments.origin()[outcome], 0);
    }
    return spreads;
  }

  /** Returns the spread in each group of clusters, given their squares about their own means. */
  public static Spread[] of(
      double[] sizes,
      double[] weights,
      double[] means,
      double[] within,
      int groups,
      IntUnaryOperator groupOf) {
    double[] persons = new double[groups];
    double[] weight = new double[groups];
    double[] mean = new double[groups];
    double[] squares = new double[groups];
    // Measured from one of the means, those that are all equal have exactly no spread.
    double[] reference = new double[groups];
    for (int j = 0; j < means.length; j++) {
      int g = groupOf.applyAsInt(j);
      if (weight[g] == 0) {
        reference[g] = means[j];
      }
      persons[g] += sizes[j];
      weight[g] += weights[j];
      mean[g] += weights[j] * (means[j] - reference[g]);
    }
    for (int g = 0; g < groups; g++) {
      mean[g] = reference[g] + mean[g] / weight[g];
    }
    for (int j = 0; j < means.length; j++) {
      int g = groupOf.applyAsInt(j);
      squares[g] += within[j] + weights[j] * (means[j] - mean[g]) * (means[j] - mean[g]);
    }
    Spread[] spreads = new Spread[groups];
    for (int g = 0; g < groups; g++) {
      spreads[g] = new Spread(persons[g], weight[g], mean[g], squares[g]);
    }
    return spreads;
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
