package designate.periods;

/** The covariance that a plan assumes for a cluster's means in its periods. */
public final class PeriodCovariance {
  private final double within;
  private final double[] ofClusters;
  private final double[] ofPersons;

  /**
   * Tabulates it by the distance between two periods.
   *
   * @param between the variance between clusters in one period
   * @param within the variance between a cluster's persons
   */
  public PeriodCovariance(double between, double within, Persistence persistence, int periods) {
    this.within = within;
    ofClusters = new double[periods];
    ofPersons = new double[periods];
    for (int distance = 0; distance < periods; distance++) {
      ofClusters[distance] = between * persistence.ofClusters(distance);
      ofPersons[distance] = within * persistence.ofPersons(distance);
    }
  }

  double within() {
    return within;
  }

  /** Returns the covariance of a cluster's means in two periods, with so many persons in each. */
  double of(int first, int second, double size) {
    int distance = Math.abs(first - second);
    return ofClusters[distance] + ofPersons[distance] / size;
  }

  /** Returns the covariance of the averages of two sets of periods, or 0 if either is empty. */
  double ofAverages(int[] first, int[] second, double size) {
    double sum = 0;
    for (int one : first) {
      for (int other : second) {
        sum += of(one, other, size) / (first.length * second.length);
      }
    }
    return sum;
  }
}
