package designate.periods;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * The sequences to which a trial's clusters were assigned. A cluster that misses periods joins the
 * commonest sequence that agrees with it wherever it was observed, unless that would make it leave
 * treatment. Where no cluster is observed on both sides of its switch, the gaps are transition
 * periods, and so set the sequences apart.
 *
 * @param conditions each sequence's condition in each period, or {@link Timeline#UNOBSERVED} where
 *     none of its clusters was observed; the sequence that is treated first comes first
 * @param ofCluster each cluster's sequence
 * @param ambiguous the number of clusters whose gaps hide which of several sequences they are in
 */
public record Sequences(int[][] conditions, int[] ofCluster, int ambiguous) {
  /** The kinds of trial over time. */
  public enum Layout {
    /** No cluster changes its condition. */
    PARALLEL,
    /** All start as controls, and those that are ever treated start together. */
    PARALLEL_WITH_BASELINE,
    /** Clusters join treatment at different times. */
    STEPPED_WEDGE,
    /** Clusters leave treatment too. */
    CROSSOVER
  }

  /** Finds the sequences. */
  public static Sequences of(Timeline timeline) {
    int[][] observed = timeline.conditions();
    Map<int[], Integer> counts = new TreeMap<>(Arrays::compare);
    for (int[] pattern : observed) {
      counts.merge(pattern, 1, Integer::sum);
    }
    List<int[]> patterns = new ArrayList<>(counts.keySet());
    patterns.sort(
        Comparator.comparingLong(Sequences::gaps)
            .thenComparingInt(pattern -> -counts.getOrDefault(pattern, 0)));
    boolean transitions = patterns.stream().noneMatch(Sequences::switchesInView);
    List<int[]> found = new ArrayList<>();
    Map<int[], int[]> joined = new TreeMap<>(Arrays::compare);
    for (int[] pattern : patterns) {
      int[] home =
          found.stream().filter(s -> joins(s, pattern, transitions)).findFirst().orElse(null);
      if (home == null) {
        home = pattern.clone();
        found.add(home);
      }
      for (int period = 0; period < home.length; period++) {
        home[period] = Math.max(home[period], pattern[period]);
      }
      joined.put(pattern, home);
    }
    found.sort(Comparator.comparingInt(Sequences::start).thenComparing(Arrays::compare));
    int ambiguous = 0;
    for (int[] pattern : patterns) {
      boolean several = found.stream().filter(s -> joins(s, pattern, transitions)).count() > 1;
      ambiguous += several ? counts.getOrDefault(pattern, 0) : 0;
    }
    return new Sequences(
        found.toArray(int[][]::new),
        Arrays.stream(observed).mapToInt(pattern -> found.indexOf(joined.get(pattern))).toArray(),
        ambiguous);
  }

  private static long gaps(int[] pattern) {
    return Arrays.stream(pattern).filter(condition -> condition == Timeline.UNOBSERVED).count();
  }

  private static boolean switchesInView(int[] pattern) {
    return IntStream.range(1, pattern.length).anyMatch(t -> pattern[t - 1] + pattern[t] == 1);
  }

  private static boolean joins(int[] sequence, int[] pattern, boolean transitions) {
    boolean addsPeriods = false;
    for (int period = 0; period < pattern.length; period++) {
      if (sequence[period] + pattern[period] == 1) {
        return false;
      }
      addsPeriods |= pattern[period] > sequence[period];
    }
    if (!addsPeriods) {
      return true;
    }
    int start = Math.min(start(sequence), start(pattern));
    int lastControl = Math.max(lastControl(sequence), lastControl(pattern));
    if (lastControl > start) {
      return leaves(sequence) || leaves(pattern);
    }
    boolean sameSwitch =
        start(sequence) == start(pattern) && lastControl(sequence) == lastControl(pattern);
    return !transitions || sameSwitch || !switches(sequence) || !switches(pattern);
  }

  /** Returns the first treated period, or the number of periods if there is none. */
  static int start(int[] sequence) {
    int period = 0;
    while (period < sequence.length && sequence[period] != 1) {
      period++;
    }
    return period;
  }

  private static int lastControl(int[] sequence) {
    int period = sequence.length - 1;
    while (period >= 0 && sequence[period] != 0) {
      period--;
    }
    return period;
  }

  private static boolean switches(int[] sequence) {
    return lastControl(sequence) >= 0 && start(sequence) < sequence.length;
  }

  private static boolean leaves(int[] sequence) {
    return lastControl(sequence) > start(sequence);
  }

  /** Returns the number of clusters in each sequence. */
  public int[] sizes() {
    int[] sizes = new int[conditions.length];
    Arrays.stream(ofCluster).forEach(sequence -> sizes[sequence]++);
    return sizes;
  }

  /** Returns the kind of trial. A few clusters that leave treatment do not make it a crossover. */
  public Layout layout() {
    long leavers = Arrays.stream(ofCluster).filter(s -> leaves(conditions[s])).count();
    if (4 * leavers >= ofCluster.length) {
      return Layout.CROSSOVER;
    }
    int[] starts =
        Arrays.stream(conditions)
            .filter(sequence -> start(sequence) < sequence.length)
            .mapToInt(Sequences::start)
            .distinct()
            .toArray();
    if (starts.length > 1) {
      return Layout.STEPPED_WEDGE;
    }
    return starts.length == 1 && starts[0] > 0 ? Layout.PARALLEL_WITH_BASELINE : Layout.PARALLEL;
  }

  /** Returns a sequence's condition in a period. Through a gap it keeps the one that it had. */
  int condition(int sequence, int period) {
    int last = period;
    while (last > 0 && conditions[sequence][last] == Timeline.UNOBSERVED) {
      last--;
    }
    return Math.max(0, conditions[sequence][last]);
  }
}
