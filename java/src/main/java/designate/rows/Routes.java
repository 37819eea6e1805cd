package designate.rows;

import designate.design.SamplePlan;
import designate.moments.RowSelection;
import designate.numeric.Vectors;
import java.util.Arrays;

/**
 * Selects the usable rows of some of a plan's clusters, with the weights that the estimand gives.
 */
final class Routes {
  private final int[] numberOfGroup;
  private final double[] scaleOfGroup;

  /** Takes some of a plan's clusters, and the number that each is to have in a selection. */
  Routes(SamplePlan plan, int[] clusters, int[] numbers) {
    numberOfGroup = new int[plan.clustersByGroup().length];
    Arrays.fill(numberOfGroup, -1);
    scaleOfGroup = new double[numberOfGroup.length];
    double[] scales = plan.scales();
    for (int j = 0; j < clusters.length; j++) {
      int group = plan.groups()[clusters[j]];
      numberOfGroup[group] = numbers[j];
      scaleOfGroup[group] = scales[clusters[j]];
    }
  }

  RowSelection select(Rows rows, int measure) {
    int[] groups = rows.groups();
    int[] chosen = usable(groups, rows.fates(measure));
    int[] clusters = new int[chosen.length];
    double[] weights = Vectors.gather(rows.weights(), chosen);
    for (int i = 0; i < chosen.length; i++) {
      clusters[i] = numberOfGroup[groups[chosen[i]]];
      weights[i] *= scaleOfGroup[groups[chosen[i]]];
    }
    double[] persons = rows.areShared() ? Vectors.gather(rows.persons(), chosen) : new double[0];
    return new RowSelection(chosen, clusters, weights, persons);
  }

  private int[] usable(int[] groups, byte[] fates) {
    int[] chosen = new int[groups.length];
    int count = 0;
    for (int i = 0; i < groups.length; i++) {
      int number = groups[i] < 0 || fates[i] != Rows.USED ? -1 : numberOfGroup[groups[i]];
      chosen[count] = i;
      // This adds 1 unless the number is negative. A branch would be mispredicted at random.
      count += ~number >>> (Integer.SIZE - 1);
    }
    return Arrays.copyOf(chosen, count);
  }
}
