package designate.periods;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.design.Roster;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The clusters and sequences of small trials, against what can be read off their schedules. */
class TimelineTest {
  private static final int GAP = Timeline.UNOBSERVED;

  private static Timeline oneEach(int[]... sequences) {
    return Schedule.of(sequences)
        .timeline(new int[][] {IntStream.range(0, sequences.length).map(s -> 1).toArray()});
  }

  @Test
  void clustersAreNumberedByBlockAndThenById() {
    Roster roster = new Roster(new int[] {0, 0, 1, 1, 1, 2, 2, 3}, new int[8]);
    for (double scale : new double[] {1, 0.1, 1e12}) {
      double[] ids =
          Arrays.stream(new double[] {7, 9, -2, 7, 9, 3, 7, 3}).map(id -> id * scale).toArray();
      Timeline timeline =
          Timeline.of(roster, ids, new int[] {0, 0, 1, 1}, new int[] {0, 1, 0, 1}, 1);
      assertArrayEquals(new int[] {1, 2, 0, 1, 2, 3, 4, 3}, timeline.clusterOfUnit());
      assertArrayEquals(new double[] {7 * scale}, timeline.idsInSeveralBlocks(ids));
      assertArrayEquals(new int[] {1, 1}, timeline.absences());
    }
  }

  @Test
  void startsAndLeaversAreFound() {
    Timeline timeline = oneEach(new int[][] {{0, 0, 1}, {0, 1, 0}, {0, GAP, 0}});
    assertArrayEquals(new int[] {2, 1, 3}, timeline.firstTreatedByCluster());
    assertArrayEquals(new int[] {1}, timeline.firstTreatedByBlock());
    assertArrayEquals(new int[] {1}, timeline.leavers());
  }

  private static Sequences.Layout layout(int[]... sequences) {
    return Sequences.of(oneEach(sequences)).layout();
  }

  @Test
  void theLayoutFollowsFromTheSequences() {
    assertEquals(Sequences.Layout.PARALLEL, layout(new int[][] {{0, 0}, {1, 1}}));
    assertEquals(Sequences.Layout.PARALLEL_WITH_BASELINE, layout(new int[][] {{0, 0}, {0, 1}}));
    assertEquals(Sequences.Layout.CROSSOVER, layout(new int[][] {{1, 0}, {0, 1}}));
    assertEquals(Sequences.Layout.STEPPED_WEDGE, layout(new int[][] {{0, 1, 1}, {0, 0, 1}}));
  }

  @Test
  void transitionPeriodsKeepSequencesApart() {
    int[][] schedule = {{0, GAP, 1, 1}, {0, 0, GAP, 1}};
    assertArrayEquals(schedule, Sequences.of(oneEach(schedule)).conditions());
  }

  @Test
  void sequencesArePermutedWithinBlocksInEveryWay() {
    Timeline timeline =
        Schedule.of(new int[][] {{0, 1, 1}, {0, 0, 1}}).timeline(new int[][] {{2, 2}, {1, 2}});
    Permutations all = Permutations.of(timeline, 100, 1);
    assertTrue(all.exact());
    assertEquals(6 * 3, all.count());
    assertEquals(
        all.count(),
        IntStream.range(0, all.count())
            .mapToObj(i -> Arrays.toString(all.arms(i)))
            .distinct()
            .count());
    for (int i = 0; i < all.count(); i++) {
      assertEquals(2, Arrays.stream(all.arms(i), 0, 4).sum());
      assertEquals(2, Arrays.stream(all.arms(i), 4, 7).sum());
    }
  }
}
