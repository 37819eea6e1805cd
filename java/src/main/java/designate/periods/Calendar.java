package designate.periods;

import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * All that a table says of when a trial's clusters were treated, whether or not its rows are used.
 *
 * @param times each period's date or number, in time order; NaN if the periods have only names
 * @param places the place among those of each of the timeline's periods
 * @param conditions each cluster's condition in each period, or {@link Timeline#UNOBSERVED}, or
 *     {@link #NO_CONDITION}
 */
public record Calendar(double[] times, int[] places, int[][] conditions) {
  /** Marks a period in which a cluster's rows have no treatment, as in a transition. */
  public static final int NO_CONDITION = 2;

  // Months and quarters differ in length by less than this share.
  private static final double UNEVENNESS = 0.15;

  /**
   * Some rows of the table, which need not be in the roster.
   *
   * @param unit any unit of each row's cluster
   * @param place its period, among all the table's
   * @param condition 0, 1 or {@link #NO_CONDITION}
   */
  public record Rows(int[] unit, int[] place, int[] condition) {}

  /**
   * Adds other rows to a timeline. If they give a cluster both conditions at once, they are of
   * another trial that uses the same ids, and are left out.
   */
  public static Calendar of(Timeline timeline, double[] times, int[] places, Rows others) {
    int[][] conditions = new int[timeline.clusters()][times.length];
    Arrays.stream(conditions).forEach(own -> Arrays.fill(own, Timeline.UNOBSERVED));
    int[] cluster = timeline.clusterOfUnit();
    for (int unit = 0; unit < cluster.length; unit++) {
      conditions[cluster[unit]][places[timeline.period(unit)]] = timeline.condition(unit);
    }
    for (int row = 0; row < others.unit().length; row++) {
      int[] own = conditions[cluster[others.unit()[row]]];
      int known = own[others.place()[row]];
      int condition = others.condition()[row];
      if (known == Timeline.UNOBSERVED || known == NO_CONDITION) {
        own[others.place()[row]] = condition;
      } else if (known + condition == 1) {
        return of(timeline, times, places, new Rows(new int[0], new int[0], new int[0]));
      }
    }
    return new Calendar(times, places, conditions);
  }

  /** Returns whether any cluster is seen in both conditions. */
  public boolean treatmentChanges() {
    return Arrays.stream(conditions)
        .anyMatch(own -> Arrays.stream(own).filter(c -> c == 0 || c == 1).distinct().count() == 2);
  }

  /**
   * Returns a count of periods for each block, which goes up by one in each of the block's own
   * periods, and by more across a gap.
   */
  int[][] clocks(Timeline timeline) {
    boolean[][] seen = new boolean[timeline.blocks()][times.length];
    int[] block = timeline.blockOfCluster();
    for (int j = 0; j < block.length; j++) {
      for (int place = 0; place < times.length; place++) {
        seen[block[j]][place] |= conditions[j][place] != Timeline.UNOBSERVED;
      }
    }
    int[][] clocks = new int[seen.length][times.length];
    for (int b = 0; b < seen.length; b++) {
      int[] own = Vectors.which(seen[b]);
      int[] steps = steps(Vectors.gather(times, own));
      for (int k = 0; k < steps.length; k++) {
        clocks[b][own[k + 1]] = clocks[b][own[k]] + steps[k];
      }
    }
    return clocks;
  }

  // Times are evenly spaced with gaps if at least half of their distances are the shortest, the
  // others are its multiples, and fewer periods are missing than are seen.
  private static int[] steps(double[] times) {
    double[] distances =
        IntStream.range(1, times.length).mapToDouble(k -> times[k] - times[k - 1]).toArray();
    double usual =
        Arrays.stream(distances)
            .sorted()
            .skip(Math.max(0, distances.length - 1) / 2)
            .findFirst()
            .orElse(1);
    double[] multiples = Arrays.stream(distances).map(distance -> distance / usual).toArray();
    boolean even =
        Arrays.stream(multiples).allMatch(x -> x > 0.5 && Math.abs(x - Math.rint(x)) < UNEVENNESS)
            && Arrays.stream(multiples).map(Math::rint).sum() < 2 * times.length - 1;
    return Arrays.stream(multiples).mapToInt(x -> even ? (int) Math.rint(x) : 1).toArray();
  }
}
