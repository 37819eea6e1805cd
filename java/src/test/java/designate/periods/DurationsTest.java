package designate.periods;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Durations of treatment, against counts made by hand. */
class DurationsTest {
  private static final int GAP = Timeline.UNOBSERVED;
  private static final Calendar.Rows NO_ROWS =
      new Calendar.Rows(new int[0], new int[0], new int[0]);

  // Each sequence has one cluster, and the units come period by period.
  private static Durations durations(
      int[][] sequences, double[] times, int[] places, Calendar.Rows others) {
    int[] oneEach = IntStream.range(0, sequences.length).map(s -> 1).toArray();
    Timeline timeline = Schedule.of(sequences).timeline(new int[][] {oneEach});
    return Durations.of(timeline, Calendar.of(timeline, times, places, others));
  }

  private static int[] ofOneSwitch(double... times) {
    int[][] sequences = {{0, 1, 1, 1}, {0, 0, 0, 0}};
    int[] all = durations(sequences, times, new int[] {0, 1, 2, 3}, NO_ROWS).ofUnit();
    return new int[] {all[2], all[4], all[6]};
  }

  @Test
  void onlyEvenlySpacedTimesHaveGaps() {
    assertArrayEquals(new int[] {1, 2, 4}, ofOneSwitch(0, 3, 6, 12));
    assertArrayEquals(new int[] {1, 2, 4}, ofOneSwitch(0, 31, 59, 120));
    assertArrayEquals(new int[] {1, 2, 3}, ofOneSwitch(0, 1, 3, 6));
    assertArrayEquals(new int[] {1, 2, 3}, ofOneSwitch(1, 2, 3, 99));
  }

  @Test
  void rowsThatAreNotUsedShowAnEarlierStart() {
    int[][] sequences = {{1, 1}, {0, 1}};
    Calendar.Rows earlier = new Calendar.Rows(new int[] {0, 0}, new int[] {0, 1}, new int[] {0, 1});
    Durations found = durations(sequences, new double[] {1, 2, 3, 4}, new int[] {2, 3}, earlier);
    assertArrayEquals(new int[] {2, 0, 3, 1}, found.ofUnit());
  }

  @Test
  void gapsHideStartsUnlessTheyAreTransitions() {
    double[] times = {1, 2, 3, 4};
    int[] places = {0, 1, 2, 3};
    int[][] gap = {{0, 1, 1, 1}, {0, GAP, 1, 1}, {GAP, 1, 1, 1}, {0, 0, 0, 1}};
    assertArrayEquals(new int[] {1}, durations(gap, times, places, NO_ROWS).unknownStarts());
    int[][] transitions = {{0, GAP, 1, 1}, {0, 0, GAP, 1}};
    assertArrayEquals(new int[0], durations(transitions, times, places, NO_ROWS).unknownStarts());
  }
}
