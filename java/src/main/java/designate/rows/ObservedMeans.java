package designate.rows;

/**
 * The means of some covariate columns in each cluster, over the rows that have them. They fill the
 * gaps of a covariate, and are what a constrained assignment balances. Each total carries its own
 * rounding error, so that the mean of a constant is that constant, whatever the rows' order.
 *
 * @param weights the weight of the rows that have a value, by column and then by cluster
 * @param totals their weighted total
 * @param errors what rounding has left out of that total
 */
public record ObservedMeans(double[][] weights, double[][] totals, double[][] errors) {
  /** Starts with no rows. */
  public static ObservedMeans empty(int columns, int clusters) {
    return new ObservedMeans(
        new double[columns][clusters],
        new double[columns][clusters],
        new double[columns][clusters]);
  }

  /**
   * Adds some rows to one column.
   *
   * @param values the rows' values, with NaN for a gap
   * @param cluster each row's cluster, or empty if there is only one
   * @param persons the persons in each row, or empty if each is one
   */
  public void add(int column, double[] values, int[] cluster, double[] persons) {
    double[] weight = weights[column];
    double[] total = totals[column];
    double[] error = errors[column];
    for (int i = 0; i < values.length; i++) {
      if (!Double.isNaN(values[i])) {
        int j = cluster.length == 0 ? 0 : cluster[i];
        double count = persons.length == 0 ? 1 : persons[i];
        double term = count * values[i];
        // Knuth's two-sum gives the error of an addition exactly.
        double sum = total[j] + term;
        double added = sum - total[j];
        error[j] += (total[j] - (sum - added)) + (term - added);
        error[j] += count == 1 ? 0 : Math.fma(count, values[i], -term);
        total[j] = sum;
        weight[j] += count;
      }
    }
  }

  /** Returns the means, with NaN where no row has a value or one is infinite. */
  public double[][] means() {
    double[][] means = new double[totals.length][];
    for (int c = 0; c < means.length; c++) {
      means[c] = new double[totals[c].length];
      for (int j = 0; j < means[c].length; j++) {
        double mean = totals[c][j] / weights[c][j];
        double rest = Math.fma(-mean, weights[c][j], totals[c][j]) + errors[c][j];
        means[c][j] = mean + rest / weights[c][j];
      }
    }
    return means;
  }
}
