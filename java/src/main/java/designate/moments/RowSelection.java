package designate.moments;

import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;

/**
 * Some of the rows of a set of columns. Arrays are shared, not copied.
 *
 * @param rows each row's position in the columns
 * @param clusters its cluster
 * @param weights its positive weight
 * @param persons the persons that it stands for, where its one outcome is the share of them who
 *     succeeded and its weight is their total; empty if each row is one person
 */
public record RowSelection(int[] rows, int[] clusters, double[] weights, double[] persons) {
  /** Selects the rows that have weight. */
  public static RowSelection of(int[] cluster, double[] weight) {
    DesignException.throwIf(!Arrays.stream(weight).allMatch(w -> w >= 0), Problem.INVALID_VALUE);
    int[] rows = IntStream.range(0, cluster.length).filter(i -> weight[i] > 0).toArray();
    return new RowSelection(
        rows, Vectors.gather(cluster, rows), Vectors.gather(weight, rows), new double[0]);
  }

  /** Returns the number of rows. */
  public int count() {
    return rows.length;
  }

  boolean isShared() {
    return persons.length > 0;
  }

  double persons(int index) {
    return isShared() ? persons[index] : 1;
  }

  /** Hands on the rows of each class of clusters that has any, with the number of that class. */
  public void forEachClass(int[] classOfCluster, ObjIntConsumer<RowSelection> action) {
    int[] classes = Vectors.gather(classOfCluster, clusters);
    int[] order = Vectors.order(classes);
    int start = 0;
    for (int end = 1; end <= order.length; end++) {
      if (end == order.length || classes[order[end]] != classes[order[start]]) {
        boolean all = end - start == order.length;
        action.accept(
            all ? this : select(Arrays.copyOfRange(order, start, end)), classes[order[start]]);
        start = end;
      }
    }
  }

  private RowSelection select(int[] chosen) {
    return new RowSelection(
        Vectors.gather(rows, chosen),
        Vectors.gather(clusters, chosen),
        Vectors.gather(weights, chosen),
        isShared() ? Vectors.gather(persons, chosen) : persons);
  }
}
