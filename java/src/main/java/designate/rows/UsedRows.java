package designate.rows;

import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/**
 * The rows of one sample, as a row model takes them.
 *
 * @param clusterCount the number of the sample's clusters
 * @param places each row's place in the table
 * @param clusters its cluster in the sample
 * @param weights its weight, before any rescaling for the estimand
 * @param values its time or value
 * @param endings how a time ended; see {@link OrderedRows}
 */
record UsedRows(
    int clusterCount,
    int[] places,
    int[] clusters,
    double[] weights,
    double[] values,
    byte[] endings) {

  int count() {
    return places.length;
  }

  /** Returns the rows in order of their values, so that passes over the levels read in order. */
  UsedRows ascending() {
    Ordering ordering = Ordering.of(values);
    int[] order = ordering.rows();
    return new UsedRows(
        clusterCount,
        Vectors.gather(places, order),
        Vectors.gather(clusters, order),
        Vectors.gather(weights, order),
        ordering.values(),
        gather(endings, order));
  }

  static byte[] gather(byte[] codes, int[] places) {
    byte[] gathered = new byte[places.length];
    for (int i = 0; i < places.length; i++) {
      gathered[i] = codes[places[i]];
    }
    return gathered;
  }

  /** Sums a figure for each row over each cluster. */
  double[] byCluster(IntToDoubleFunction figure) {
    double[] totals = new double[clusterCount];
    for (int i = 0; i < clusters.length; i++) {
      totals[clusters[i]] += figure.applyAsDouble(i);
    }
    return totals;
  }

  /** Returns the rows of the clusters that have a share. */
  int[] inClusters(double[] shares) {
    int[] members = new int[count()];
    int found = 0;
    for (int i = 0; i < members.length; i++) {
      members[found] = i;
      found += shares[clusters[i]] > 0 ? 1 : 0;
    }
    return Arrays.copyOf(members, found);
  }

  /** Puts a value for each of some rows into a column of the table. */
  void write(int[] members, double[] made, double[] column) {
    for (int m = 0; m < members.length; m++) {
      column[places[members[m]]] = made[m];
    }
  }
}
