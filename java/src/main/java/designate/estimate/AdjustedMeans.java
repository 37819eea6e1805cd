package designate.estimate;

/**
 * One outcome's cluster means, adjusted for the covariates.
 *
 * @param regression the problem that was solved
 * @param slopes gamma for each pool, zero for a dropped column
 * @param values u_j = y_j - (x_j - the pool's mean of x) gamma, less the outcome's origin
 */
public record AdjustedMeans(Regression regression, double[][] slopes, double[] values) {
  /** Returns the model's estimate of the average effect. */
  public double estimate() {
    return regression.contrast().apply(values);
  }

  /** Returns beta_b, one block's own effect. */
  public double blockEffect(int block) {
    return Contrast.ofBlock(regression.assignment(), block).apply(values);
  }

  /** Returns e = M u. */
  public double[] residuals() {
    return regression.sweep().apply(values);
  }

  /** Returns the means of u in the control and the treated arm, weighted as in the estimate. */
  public double[] armMeans() {
    double[] means = new double[2];
    double[] coefficients = regression.contrast().coefficients();
    for (int j = 0; j < values.length; j++) {
      means[regression.assignment().arm(j)] += Math.abs(coefficients[j]) * values[j];
    }
    return means;
  }
}
