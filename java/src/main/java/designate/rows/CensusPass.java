package designate.rows;

import designate.design.Census;
import designate.design.Counts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The first pass, which groups and counts the rows. It also guesses that each arm of each subgroup
 * will be one slice. If so, moments made beside the counts spare a second pass.
 */
final class CensusPass {
  private static final int MOST_SLICES = 200;

  private final RowLayout layout;
  private final GroupIndex index;
  private final int rows;
  private final double[][] keys = new double[GroupIndex.KEYS][0];
  private final List<Tally> tallies = new ArrayList<>();
  private final double[] sliceKeys = new double[2 * (MOST_SLICES + 1)];
  private int[] slices = new int[0];
  private int known;
  private int routed;
  private int sliceCount;

  CensusPass(RowLayout layout, GroupIndex index, int rows, boolean keepWeights) {
    this.layout = layout;
    this.index = index;
    this.rows = rows;
    for (int measure = 0; measure < layout.measures().length; measure++) {
      tallies.add(new Tally(layout, measure, keepWeights));
    }
  }

  /** Notes how many groups a chunk has brought, or its keys where no index holds them. */
  void addKeys(Chunk chunk) {
    known = chunk.groupsSoFar();
    for (int k = 0; k < keys.length; k++) {
      if (layout.rowsAreGroups() && layout.keys()[k] >= 0) {
        keys[k] = keys[k].length == 0 ? new double[rows] : keys[k];
        System.arraycopy(chunk.numbers(layout.keys()[k]), 0, keys[k], chunk.first(), chunk.rows());
      }
    }
  }

  void count(int measure, Rows chunk) {
    tallies.get(measure).add(chunk, chunk.fates(measure), groups());
  }

  private int groups() {
    return layout.rowsAreGroups() ? rows : known;
  }

  /** Returns the guess, for the groups seen so far. */
  Routes routes() {
    if (slices.length < known) {
      slices = Arrays.copyOf(slices, 2 * known);
    }
    for (; routed < known; routed++) {
      slices[routed] =
          index.isPlaced(routed)
              ? slice(
                  index.key(routed, Census.Key.SUBGROUP.code()),
                  index.key(routed, Census.Key.ARM.code()))
              : -1;
    }
    return new Routes(new int[0], slices, new double[0]);
  }

  // An id mistaken for the treatment must reach its error without a matrix for each of its values.
  private int slice(double subgroup, double arm) {
    if (overflowed()) {
      return -1;
    }
    int slice = 0;
    while (slice < sliceCount
        && (sliceKeys[2 * slice] != subgroup || sliceKeys[2 * slice + 1] != arm)) {
      slice++;
    }
    sliceKeys[2 * slice] = subgroup;
    sliceKeys[2 * slice + 1] = arm;
    sliceCount = Math.max(sliceCount, slice + 1);
    return slice;
  }

  /** Returns whether there were so many arms and subgroups that the guess was given up. */
  boolean overflowed() {
    return sliceCount > MOST_SLICES;
  }

  Census finish() {
    for (int k = 0; !layout.rowsAreGroups() && k < keys.length; k++) {
      keys[k] = layout.keys()[k] < 0 ? keys[k] : index.key(k);
    }
    List<Counts> counts = new ArrayList<>();
    for (Tally tally : tallies) {
      counts.add(tally.counts());
    }
    return new Census(groups(), keys, counts);
  }
}
