package designate.periods;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * How long each unit's cluster has been treated.
 *
 * @param ofUnit 1 in the first period in which the cluster is seen to be treated, and 0 before it
 * @param unknownStarts the clusters, ascending, that may have begun in an earlier, unseen period
 */
public record Durations(int[] ofUnit, int[] unknownStarts) {
  /** Counts the positions of the timeline's periods, as the first edition did. */
  public static Durations ofPositions(Timeline timeline) {
    int[] first = timeline.firstTreatedByCluster();
    int[] ofUnit = new int[timeline.clusterOfUnit().length];
    Arrays.setAll(
        ofUnit,
        u -> timeline.condition(u) * (timeline.period(u) - first[timeline.clusterOfUnit()[u]] + 1));
    return new Durations(ofUnit, new int[0]);
  }

  /** Counts each block's own periods, with those that are not used and those that are missing. */
  public static Durations of(Timeline timeline, Calendar calendar) {
    int[][] clocks = calendar.clocks(timeline);
    int[] block = timeline.blockOfCluster();
    int[] first = timeline.firstTreatedByCluster();
    int[] treated =
        IntStream.range(0, first.length).filter(j -> first[j] < calendar.places().length).toArray();
    Start[] starts = new Start[first.length];
    int[] earliest = new int[clocks.length];
    Arrays.fill(earliest, Integer.MAX_VALUE);
    for (int j : treated) {
      starts[j] = Start.of(calendar.conditions()[j], calendar.places()[first[j]], clocks[block[j]]);
      earliest[block[j]] = Math.min(earliest[block[j]], starts[j].time());
    }
    int[] ofUnit = new int[timeline.clusterOfUnit().length];
    for (int unit = 0; unit < ofUnit.length; unit++) {
      if (timeline.condition(unit) == 1) {
        int now = clocks[timeline.block(unit)][calendar.places()[timeline.period(unit)]];
        ofUnit[unit] = now - starts[timeline.clusterOfUnit()[unit]].time() + 1;
      }
    }
    int transition = transition(Arrays.stream(treated).map(j -> starts[j].gap()));
    // A column that never changes is the arm, and does not say if earlier rounds were treated.
    boolean isArm = !calendar.treatmentChanges();
    IntStream unknown =
        Arrays.stream(treated)
            .filter(
                j ->
                    (isArm && starts[j].place() < calendar.places()[0])
                        || (starts[j].time() > earliest[block[j]]
                            && !starts[j].follows(transition)));
    return new Durations(ofUnit, unknown.toArray());
  }

  // A gap before the start is the design's own if three quarters of the clusters that switch have
  // it.
  private static int transition(IntStream gaps) {
    int[] sorted = gaps.filter(gap -> gap != Start.NO_CONTROL).sorted().toArray();
    return sorted.length == 0 ? 0 : sorted[(sorted.length - 1) / 4];
  }

  /**
   * Where a cluster's run of treated periods begins.
   *
   * @param place its place in the calendar
   * @param time the same on its block's clock
   * @param gap the periods between it and the cluster's last as a control
   * @param marked whether the period just before it has rows without a treatment
   */
  private record Start(int place, int time, int gap, boolean marked) {
    static final int NO_CONTROL = Integer.MAX_VALUE;

    static Start of(int[] conditions, int treated, int[] clock) {
      int start = treated;
      int control = treated;
      for (; control >= 0 && conditions[control] != 0; control--) {
        start = conditions[control] == 1 ? control : start;
      }
      int time = clock[start];
      return new Start(
          start,
          time,
          control < 0 ? NO_CONTROL : time - clock[control] - 1,
          IntStream.range(0, start)
              .anyMatch(t -> conditions[t] == Calendar.NO_CONDITION && clock[t] == time - 1));
    }

    boolean follows(int transition) {
      return gap <= transition || (transition > 0 && marked);
    }
  }

  /** Returns whether a unit's duration is known. That of a control always is. */
  boolean isKnown(Timeline timeline, int unit) {
    return ofUnit[unit] == 0
        || Arrays.binarySearch(unknownStarts, timeline.clusterOfUnit()[unit]) < 0;
  }
}
