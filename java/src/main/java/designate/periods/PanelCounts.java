package designate.periods;

import designate.design.Headcount;
import designate.numeric.Vectors;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * The clusters and persons among some of a panel's units. A cluster counts under each condition
 * that it is seen in. Each array has the control's count first.
 *
 * @param clusters the clusters
 * @param units the cluster-periods
 * @param persons the persons, each counted once in every period
 */
public record PanelCounts(int[] clusters, int[] units, double[] persons) {
  /** Counts all of a panel. */
  public static PanelCounts of(Panel panel) {
    return of(panel, unit -> true);
  }

  static PanelCounts of(Panel panel, IntPredicate chosen) {
    boolean[][] seen = new boolean[2][panel.clusters()];
    int[] conditions = panel.conditions();
    int[] units = new int[2];
    double[] persons = new double[2];
    for (int unit = 0; unit < conditions.length; unit++) {
      if (chosen.test(unit)) {
        seen[conditions[unit]][panel.clusterOfUnit()[unit]] = true;
        units[conditions[unit]]++;
        persons[conditions[unit]] += panel.strata().sizes()[unit];
      }
    }
    return new PanelCounts(
        new int[] {Vectors.which(seen[0]).length, Vectors.which(seen[1]).length}, units, persons);
  }

  /** Counts what the panels of one outcome's subgroups use between them. */
  public static Headcount headcount(List<Panel> panels) {
    BitSet clusters = new BitSet();
    BitSet blocks = new BitSet();
    double persons = 0;
    for (Panel panel : panels) {
      persons += panel.strata().persons();
      for (int j = 0; j < panel.clusters(); j++) {
        clusters.set(panel.owner(panel.members(j)[0]));
        blocks.set(panel.block(panel.members(j)[0]));
      }
    }
    return new Headcount(persons, clusters.cardinality(), blocks.cardinality());
  }
}
