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

  // This is empty if the rows keep their weights.
  private final double[] scaleOfGroup;

  // Room for the rows of a range while they are chosen. Each job has its own routes.
  private int[] places = {};
  private int[] numbers = {};

  /** Takes some of a plan's clusters, and the number that each is to have in a selection. */
  Routes(SamplePlan plan, int[] clusters, int[] numbers) {
    numberOfGroup = new int[plan.clustersByGroup().length];
    Arrays.fill(numberOfGroup, -1);
    for (int j = 0; j < clusters.length; j++) {
      numberOfGroup[plan.groups()[clusters[j]]] = numbers[j];
    }
    double[] scales = plan.isRescaled() ? plan.scales() : new double[0];
    scaleOfGroup = new double[scales.length == 0 ? 0 : numberOfGroup.length];
    for (int j = 0; j < scales.length; j++) {
      scaleOfGroup[plan.groups()[j]] = scales[j];
    }
  }

  RowSelection select(Rows rows, int measure) {
    int[] groups = rows.groups();
    int count = choose(groups, rows.fates(measure));
    int[] chosen = Arrays.copyOf(places, count);
    double[] weights = Vectors.gather(rows.weights(), chosen);
    for (int i = 0; scaleOfGroup.length > 0 && i < count; i++) {
      weights[i] *= scaleOfGroup[groups[chosen[i]]];
    }
    double[] persons = rows.areShared() ? Vectors.gather(rows.persons(), chosen) : new double[0];
    return new RowSelection(chosen, Arrays.copyOf(numbers, count), weights, persons);
  }

  private int choose(int[] groups, byte[] fates) {
    if (places.length < groups.length) {
      places = new int[groups.length];
      numbers = new int[groups.length];
    }
    int count = 0;
    for (int i = 0; i < groups.length; i++) {
      int number = groups[i] < 0 || fates[i] != Rows.USED ? -1 : numberOfGroup[groups[i]];
      places[count] = i;
      numbers[count] = number;
      // This adds 1 unless the number is negative. A branch would be mispredicted at random.
      count += ~number >>> (Integer.SIZE - 1);
    }
    return count;
  }
}
