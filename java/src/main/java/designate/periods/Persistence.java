package designate.periods;

/**
 * How much of a cluster's level, and of a person's, lasts from one period to another.
 *
 * @param ofClusters the correlation of a cluster's levels in two periods
 * @param decays whether that is raised to the distance between the periods
 * @param ofPersons the correlation of a person's own parts; 0 if each period has new persons
 */
public record Persistence(double ofClusters, boolean decays, double ofPersons) {
  /** Returns the correlation of a cluster's levels so many periods apart. */
  public double ofClusters(int distance) {
    return distance == 0 ? 1 : decays ? Math.pow(ofClusters, distance) : ofClusters;
  }

  /** Returns the same for a person's own part. */
  public double ofPersons(int distance) {
    return distance == 0 ? 1 : ofPersons;
  }
}
