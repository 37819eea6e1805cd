package designate.variance;

import designate.numeric.Vectors;
import java.util.Arrays;

/**
 * The sums behind CR2's df, for every linear combination of some estimates at once. Each B_jk is
 * linear in the products of two of the combination's weights, so the sum of all B_jk^2 is a
 * quadratic form in those products.
 *
 * <p>With z_j a cluster's {@link ClusterAdjustment.Part#links links}, and J the matrix that swaps
 * each link with its partner, B_jk = z_j' J z_k for two clusters of one cell. Between cells the
 * first two links drop out. Unlike {@link Satterthwaite}, this subtracts the terms with j = k from
 * a total, and so suits only clusters of modest leverage.
 */
final class SandwichSums {
  private static final int LOCAL = 2;
  // The places in a vector of totals, which ends with the matrix of the links' products.
  private static final int WORKING = 0;
  private static final int TRACE = 1;
  private static final int REMAINDER = 2;
  private static final int PRODUCTS = 3;

  private final int[][] pairs;
  private final int width;
  private final double[] working;
  private final double[] trace;
  // By pair, the sum of z z'. The rows of the local links hold the present cell alone.
  private final double[][][] products;
  // The part of the sum of squares that the trial-wide products do not give.
  private final double[][] remainder;

  /** Starts the sums for some estimates, each of which has so many trial-wide links. */
  SandwichSums(int estimates, int globalLinks) {
    pairs = SharedSlopeTerms.pairs(estimates);
    width = LOCAL + globalLinks;
    working = new double[pairs.length];
    trace = new double[pairs.length];
    products = new double[pairs.length][width][width];
    remainder = new double[pairs.length][pairs.length];
  }

  private int partner(int link) {
    int global = width - LOCAL;
    return link < LOCAL ? 1 - link : LOCAL + (link - LOCAL + global / 2) % global;
  }

  /** Adds a cluster's part in each estimate. Clusters come cell by cell. */
  void add(ClusterAdjustment.Part... parts) {
    double[] diagonal = new double[pairs.length];
    double[] asIfApart = new double[pairs.length];
    for (int p = 0; p < pairs.length; p++) {
      ClusterAdjustment.Part first = parts[pairs[p][0]];
      ClusterAdjustment.Part second = parts[pairs[p][1]];
      working[p] += Vectors.dot(first.coefficients(), second.coefficients());
      diagonal[p] = Vectors.dot(first.seen(), second.seen());
      trace[p] += diagonal[p];
      for (int i = 0; i < width; i++) {
        asIfApart[p] += first.links()[i] * second.links()[partner(i)];
        Vectors.addScaled(products[p][i], first.links()[i] / 2, second.links(), 0, width);
        Vectors.addScaled(products[p][i], second.links()[i] / 2, first.links(), 0, width);
      }
    }
    for (int p = 0; p < pairs.length; p++) {
      Vectors.addScaled(remainder[p], diagonal[p], diagonal, 0, pairs.length);
      Vectors.addScaled(remainder[p], -asIfApart[p], asIfApart, 0, pairs.length);
    }
  }

  /** Ends a cell, adding what its local links give. */
  void endCell() {
    for (int p = 0; p < pairs.length; p++) {
      for (int q = 0; q < pairs.length; q++) {
        for (int i = 0; i < width; i++) {
          double factor = i < LOCAL ? 2 : 4;
          remainder[p][q] += factor * products[p][0][i] * products[q][1][partner(i)];
        }
      }
    }
    for (double[][] own : products) {
      Arrays.fill(own[0], 0);
      Arrays.fill(own[1], 0);
    }
  }

  /** Returns the totals for one combination. Those of different cells can be added. */
  double[] totals(double... weights) {
    double[] loadings = SharedSlopeTerms.loadings(pairs, weights);
    double[] totals = new double[PRODUCTS + width * width];
    totals[WORKING] = Vectors.dot(loadings, working);
    totals[TRACE] = Vectors.dot(loadings, trace);
    for (int p = 0; p < pairs.length; p++) {
      totals[REMAINDER] += loadings[p] * Vectors.dot(remainder[p], loadings);
      for (int i = LOCAL; i < width; i++) {
        for (int k = LOCAL; k < width; k++) {
          totals[PRODUCTS + i * width + k] += loadings[p] * products[p][i][k];
        }
      }
    }
    return totals;
  }

  /** Returns the share of the working variance that the residuals show. */
  static double seenShare(double[] totals) {
    return totals[TRACE] / totals[WORKING];
  }

  /** Returns Satterthwaite's df. */
  double df(double[] totals) {
    double squares = totals[REMAINDER];
    for (int i = LOCAL; i < width; i++) {
      for (int k = LOCAL; k < width; k++) {
        squares +=
            totals[PRODUCTS + i * width + k] * totals[PRODUCTS + partner(i) * width + partner(k)];
      }
    }
    return totals[TRACE] * totals[TRACE] / squares;
  }
}
