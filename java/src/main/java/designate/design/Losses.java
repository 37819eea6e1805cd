package designate.design;

import designate.numeric.Vectors;
import java.util.ArrayList;
import java.util.List;

/**
 * What one measure leaves out, for the notices.
 *
 * @param rows the persons left out, by reason and arm
 * @param byCovariates the units that have no usable row, but would have if not for the covariates
 * @param byOutcomes the other units that have no usable row
 */
public record Losses(List<Dropped> rows, int[] byCovariates, int[] byOutcomes) {
  // A row that lacks several keys is counted under the first of these.
  private static final List<Census.Key> KEYS =
      List.of(Census.Key.ARM, Census.Key.CLUSTER, Census.Key.BLOCK, Census.Key.SUBGROUP);
  private static final List<Fate> FATES =
      List.of(Fate.NO_WEIGHT, Fate.NO_OUTCOME, Fate.NO_COVARIATE, Fate.ZERO_WEIGHT);

  /**
   * Persons left out.
   *
   * @param reason the {@link Census.Key} that they lack, or else their {@link Fate}
   * @param arm their arm, or -1
   * @param persons their number
   */
  public record Dropped(Enum<?> reason, int arm, double persons) {}

  /** Counts a measure's losses. */
  public static Losses of(Design design, int measure) {
    Counts counts = design.census().counts().get(measure);
    int[] placed = design.placedBySubgroup();
    boolean complete = placed.length == design.census().groups();
    if (complete && !counts.hasLosses() && !counts.has(Fate.ZERO_WEIGHT)) {
      return new Losses(List.of(), new int[0], new int[0]);
    }
    int units = design.roster().arm().length;
    boolean[] used = new boolean[units];
    boolean[] assigned = new boolean[units];
    boolean[] incomplete = new boolean[units];
    for (int group : placed) {
      used[design.unit(group)] |= counts.of(Fate.USED, group) > 0;
      assigned[design.unit(group)] |= counts.assigned(group) > 0;
      incomplete[design.unit(group)] |= counts.of(Fate.NO_COVARIATE, group) > 0;
    }
    for (int unit = 0; unit < units; unit++) {
      incomplete[unit] &= !used[unit];
      assigned[unit] &= !used[unit] && !incomplete[unit];
    }
    return new Losses(dropped(design, counts), Vectors.which(incomplete), Vectors.which(assigned));
  }

  private static List<Dropped> dropped(Design design, Counts counts) {
    int arms = design.ids(Census.Key.ARM).length;
    double[][] totals = new double[KEYS.size() + FATES.size()][arms + 1];
    for (int group = 0; group < design.census().groups(); group++) {
      int arm = design.arm(group) < 0 ? arms : design.arm(group);
      int lacking = firstMissingKey(design.census(), group);
      if (lacking >= 0) {
        totals[lacking][arm] += counts.assigned(group);
      }
      for (int f = 0; f < FATES.size(); f++) {
        if (lacking < 0 || FATES.get(f) == Fate.ZERO_WEIGHT) {
          totals[KEYS.size() + f][arm] += counts.of(FATES.get(f), group);
        }
      }
    }
    List<Dropped> dropped = new ArrayList<>();
    for (int r = 0; r < totals.length; r++) {
      for (int arm = 0; arm <= arms; arm++) {
        if (totals[r][arm] > 0) {
          Enum<?> reason = r < KEYS.size() ? KEYS.get(r) : FATES.get(r - KEYS.size());
          dropped.add(new Dropped(reason, arm < arms ? arm : -1, totals[r][arm]));
        }
      }
    }
    return dropped;
  }

  private static int firstMissingKey(Census census, int group) {
    for (int k = 0; k < KEYS.size(); k++) {
      double[] keys = census.key(KEYS.get(k));
      if (keys.length > 0 && Double.isNaN(keys[group])) {
        return k;
      }
    }
    return -1;
  }
}
