package designate.periods;

import designate.design.Roster;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The sequences of a trial that is yet to run.
 *
 * @param conditions each sequence's condition in each period: 0, 1 or {@link Timeline#UNOBSERVED}
 * @param shares the share of the clusters that each sequence gets
 */
public record Schedule(int[][] conditions, double[] shares) {
  /** Returns a schedule whose sequences get equal shares. */
  public static Schedule of(int[]... conditions) {
    double[] shares = new double[conditions.length];
    Arrays.fill(shares, 1.0 / shares.length);
    return new Schedule(conditions, shares);
  }

  /** Returns the number of sequences. */
  public int sequences() {
    return conditions.length;
  }

  /** Returns the number of periods. */
  public int periods() {
    return conditions[0].length;
  }

  /**
   * Lays out the units of clusters that are numbered by block, and within it by sequence.
   *
   * @param counts the clusters, by block and then by sequence
   */
  public Timeline timeline(int[][] counts) {
    IntStream.Builder strata = IntStream.builder();
    IntStream.Builder arms = IntStream.builder();
    IntStream.Builder owners = IntStream.builder();
    int first = 0;
    for (int b = 0; b < counts.length; first += Arrays.stream(counts[b++]).sum()) {
      for (int period = 0; period < periods(); period++) {
        int cluster = first;
        for (int s = 0; s < sequences(); cluster += counts[b][s++]) {
          for (int i = 0; conditions[s][period] != Timeline.UNOBSERVED && i < counts[b][s]; i++) {
            strata.add(b * periods() + period);
            arms.add(conditions[s][period]);
            owners.add(cluster + i);
          }
        }
      }
    }
    return new Timeline(
        new Roster(strata.build().toArray(), arms.build().toArray()),
        owners.build().toArray(),
        IntStream.range(0, counts.length * periods()).map(s -> s / periods()).toArray(),
        IntStream.range(0, counts.length * periods()).map(s -> s % periods()).toArray(),
        1);
  }
}
