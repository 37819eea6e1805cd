package designate.design;

import designate.moments.Problem;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/** A trial's design, worked out from its census and checked. */
public final class Design {
  private static final int MOST_ESTIMATES = 2000;

  private final Census census;
  private final Ranks arms;
  private final Ranks blocks;
  private final Ranks subgroups;
  private final int[] placed;
  private final int[] unitOf;
  private final double[] clusterIds;
  private final Roster roster;
  private @Nullable Refusal refusal;

  /**
   * Why the rows are not those of a cluster-randomized trial.
   *
   * @param problem the kind of fault
   * @param clusters the ids of the clusters at fault
   * @param blocks the ids of each one's block; or of all the first one's, if it lies in several
   */
  public record Refusal(Problem problem, double[] clusters, double[] blocks) {}

  /**
   * Sorts the groups into clusters and blocks.
   *
   * @param nest whether each block numbers its own clusters
   */
  public Design(Census census, boolean nest) {
    this.census = census;
    boolean[] active = active(census);
    arms = Ranks.of(census.key(Census.Key.ARM), active);
    blocks = Ranks.of(census.key(Census.Key.BLOCK), active);
    double[] clusterKeys = census.key(Census.Key.CLUSTER);
    int[] located = MathArrays.natural(census.groups());
    unitOf = new int[census.groups()];
    boolean clustersAreGroups = true;
    if (clusterKeys.length > 0) {
      Ranks clusters = Ranks.of(clusterKeys, active);
      int[] sorted = clusters.sort(located, unitOf);
      located = blocks.sort(sorted, unitOf);
      // A cluster that is a single group cannot lie in several blocks or arms.
      clustersAreGroups = sorted.length == clusters.ids().length;
      if (!clustersAreGroups) {
        refusal = nest ? null : checkNesting(clusters, located);
        refusal = refusal == null ? checkAssignment(clusterKeys, located) : refusal;
      }
    } else {
      located = blocks.sort(located, unitOf);
    }
    placed = place(located, active);
    subgroups = Ranks.of(census.key(Census.Key.SUBGROUP), active);
    // Where each group is a unit, sorting has already numbered them.
    boolean numbered = clustersAreGroups && placed.length == located.length;
    int units = numbered ? placed.length : numberUnits(clusterKeys);
    clusterIds = new double[units];
    roster = new Roster(new int[units], new int[units]);
    describeUnits(clusterKeys);
  }

  private void describeUnits(double[] clusterKeys) {
    int[] blockOf = blocks.of();
    int[] armOf = arms.of();
    for (int group = 0; group < unitOf.length; group++) {
      int unit = unitOf[group];
      if (unit >= 0) {
        clusterIds[unit] = clusterKeys.length == 0 ? group + 1 : clusterKeys[group];
        roster.block()[unit] = blockOf[group];
        roster.arm()[unit] = armOf[group];
      }
    }
  }

  private static boolean[] active(Census census) {
    boolean[] active = new boolean[census.groups()];
    for (Counts counts : census.counts()) {
      for (Fate fate : Fate.values()) {
        double[] persons = counts.persons()[fate.code()];
        if (fate != Fate.ZERO_WEIGHT) {
          markPositive(persons, active);
        }
      }
    }
    return active;
  }

  private static void markPositive(double[] persons, boolean[] marks) {
    int count = Math.min(persons.length, marks.length);
    for (int g = 0; g < count; g++) {
      marks[g] |= persons[g] > 0;
    }
  }

  // Keeps the groups that also have an arm, and leaves only those marked as active.
  private int[] place(int[] located, boolean[] active) {
    double[] cluster = census.key(Census.Key.CLUSTER);
    int count = 0;
    for (int g = 0; g < active.length; g++) {
      active[g] =
          arms.of()[g] >= 0
              && blocks.of()[g] >= 0
              && (cluster.length == 0 || !Double.isNaN(cluster[g]));
      count += active[g] ? 1 : 0;
    }
    return count == located.length
        ? located
        : Arrays.stream(located).filter(g -> active[g]).toArray();
  }

  private boolean sameUnit(double[] clusterKeys, int first, int second) {
    return clusterKeys[first] == clusterKeys[second] && blocks.of()[first] == blocks.of()[second];
  }

  private int numberUnits(double[] clusterKeys) {
    Arrays.fill(unitOf, -1);
    int units = 0;
    for (int i = 0; i < placed.length; i++) {
      boolean same =
          i > 0 && clusterKeys.length > 0 && sameUnit(clusterKeys, placed[i], placed[i - 1]);
      units += same ? 0 : 1;
      unitOf[placed[i]] = units - 1;
    }
    return units;
  }

  private @Nullable Refusal checkNesting(Ranks clusters, int[] located) {
    int[] home = new int[clusters.ids().length];
    BitSet split = new BitSet();
    for (int group : located) {
      int cluster = clusters.of()[group];
      if (home[cluster] != 0 && home[cluster] != blocks.of()[group] + 1) {
        split.set(cluster);
      }
      home[cluster] = blocks.of()[group] + 1;
    }
    if (split.isEmpty()) {
      return null;
    }
    int[] homes =
        Arrays.stream(located)
            .filter(g -> clusters.of()[g] == split.nextSetBit(0))
            .map(g -> blocks.of()[g])
            .distinct()
            .toArray();
    return new Refusal(
        Problem.CLUSTER_IN_SEVERAL_BLOCKS,
        Vectors.gather(clusters.ids(), split.stream().toArray()),
        Vectors.gather(blocks.ids(), homes));
  }

  private @Nullable Refusal checkAssignment(double[] clusterKeys, int[] located) {
    IntStream.Builder mixed = IntStream.builder();
    int first = -1;
    boolean reported = false;
    for (int group : located) {
      if (arms.of()[group] < 0) {
        continue;
      }
      if (first < 0 || !sameUnit(clusterKeys, group, first)) {
        first = group;
        reported = false;
      } else if (!reported && arms.of()[group] != arms.of()[first]) {
        mixed.add(group);
        reported = true;
      }
    }
    int[] groups = mixed.build().toArray();
    return groups.length == 0
        ? null
        : new Refusal(
            Problem.ARM_VARIES_IN_CLUSTER,
            Vectors.gather(clusterKeys, groups),
            Vectors.gather(blocks.ids(), Vectors.gather(blocks.of(), groups)));
  }

  /** Returns why the design cannot be analysed, if it cannot. */
  public Optional<Refusal> refusal() {
    double estimates =
        (double) census.counts().size() * subgroups.ids().length * (arms.ids().length - 1);
    boolean empty = placed.length == 0 || subgroups.ids().length == 0;
    if (refusal == null && (empty || estimates > MOST_ESTIMATES)) {
      Problem problem = empty ? Problem.NO_ROWS : Problem.TOO_MANY_ESTIMATES;
      return Optional.of(new Refusal(problem, new double[0], new double[0]));
    }
    return Optional.ofNullable(refusal);
  }

  /** Returns the ids that the numbers of the units, blocks, arms or subgroups stand for. */
  public double[] ids(Census.Key key) {
    return switch (key) {
      case CLUSTER -> clusterIds;
      case BLOCK -> blocks.ids();
      case ARM -> arms.ids();
      case SUBGROUP -> subgroups.ids();
    };
  }

  /** Returns the clusters that were assigned. */
  public Roster roster() {
    return roster;
  }

  /** Returns each block's persons who have no arm. */
  public double[] personsWithoutArm() {
    double[] persons = new double[blocks.ids().length];
    for (int g = 0; g < census.groups(); g++) {
      if (blocks.of()[g] >= 0 && arms.of()[g] < 0) {
        persons[blocks.of()[g]] += census.counts().get(0).assigned(g);
      }
    }
    return persons;
  }

  /** Returns the census. */
  public Census census() {
    return census;
  }

  /** Returns the groups that have all four keys, by subgroup and then in their units' order. */
  int[] placedBySubgroup() {
    return census.key(Census.Key.SUBGROUP).length == 0 ? placed : subgroups.sort(placed);
  }

  /** Returns the unit of a group that has a subgroup. */
  public int unit(int group) {
    return unitOf[group];
  }

  /** Returns every group's unit, or -1. The array is shared. */
  int[] units() {
    return unitOf;
  }

  /** Returns a group's arm, or -1 if it has none. */
  int arm(int group) {
    double[] keys = census.key(Census.Key.ARM);
    // A group of weightless rows has no rank, yet its rows are still counted by arm.
    return arms.of()[group] >= 0 || keys.length == 0
        ? Math.max(0, arms.of()[group])
        : Math.max(-1, Arrays.binarySearch(arms.ids(), keys[group] + 0.0));
  }

  /** Returns a group's subgroup, or -1 if it lacks a key or was not there to be assigned. */
  public int subgroup(int group) {
    return subgroups.of()[group];
  }
}
