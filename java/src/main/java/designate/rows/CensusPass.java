package designate.rows;

import designate.design.Census;
import designate.design.Counts;
import java.util.ArrayList;
import java.util.List;

/** The first pass, which counts the rows of each group. */
final class CensusPass {
  private final RowLayout layout;
  private final GroupIndex index;
  private final int rows;
  private final double[][] keys = new double[GroupIndex.KEYS][0];
  private final List<Tally> tallies = new ArrayList<>();

  CensusPass(RowLayout layout, GroupIndex index, int rows, boolean keepWeights) {
    this.layout = layout;
    this.index = index;
    this.rows = rows;
    for (int measure = 0; measure < layout.measures().length; measure++) {
      tallies.add(new Tally(layout, measure, keepWeights));
    }
  }

  void add(Rows added) {
    RowRange range = added.range();
    for (int k = 0; k < keys.length; k++) {
      if (layout.rowsAreGroups() && layout.keys()[k] >= 0) {
        keys[k] = keys[k].length == 0 ? new double[rows] : keys[k];
        System.arraycopy(range.numbers(layout.keys()[k]), 0, keys[k], range.first(), range.rows());
      }
    }
    for (int measure = 0; measure < tallies.size(); measure++) {
      tallies.get(measure).add(added, added.fates(measure), groups());
    }
  }

  private int groups() {
    return layout.rowsAreGroups() ? rows : index.count();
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
