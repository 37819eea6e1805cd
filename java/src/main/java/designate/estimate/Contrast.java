package designate.estimate;

/**
 * A linear estimator sum_j a_j u_j of the adjusted cluster means.
 *
 * @param from the first cluster with a coefficient
 * @param coefficients a_j for that cluster and those that follow; the others have none
 */
public record Contrast(int from, double[] coefficients) {
  /** Returns the contrast for one block's own effect, a_j = s_j w_j / W_bt. */
  public static Contrast ofBlock(Assignment assignment, int block) {
    int from = assignment.clusters().start(block);
    double[] coefficients = new double[assignment.clusters().countIn(block)];
    for (int i = 0; i < coefficients.length; i++) {
      coefficients[i] = assignment.sign(from + i) * assignment.cells().share(from + i);
    }
    return new Contrast(from, coefficients);
  }

  /** Returns the cluster after the last with a coefficient. */
  public int to() {
    return from + coefficients.length;
  }

  /** Returns a_j. */
  public double at(int cluster) {
    return cluster < from || cluster >= to() ? 0 : coefficients[cluster - from];
  }

  /** Applies the contrast to a value for each cluster. */
  public double apply(double[] values) {
    return apply(values, from, to());
  }

  /** Applies the part of the contrast that falls in a range of clusters. */
  public double apply(double[] values, int start, int end) {
    double sum = 0;
    for (int j = Math.max(start, from); j < Math.min(end, to()); j++) {
      sum += coefficients[j - from] * values[j];
    }
    return sum;
  }
}
