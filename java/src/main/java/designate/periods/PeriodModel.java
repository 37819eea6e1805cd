package designate.periods;

import designate.estimate.Covariates;
import designate.moments.Clusters;
import java.util.Arrays;
import java.util.function.IntPredicate;

/** How a trial over time is modelled. Each has a fixed effect for every stratum. */
public enum PeriodModel {
  /** Each stratum's own contrast of the conditions, pooled by the strata's weights. */
  INTERACTED,
  /** One treatment term, in the strata that hold both conditions. */
  RESTRICTED,
  /** One treatment term and a random intercept for each cluster, in all the strata. */
  MIXED;

  /** Returns the interacted model, or the restricted one if a cell has fewer than two units. */
  static PeriodModel automatic(Panel panel, int[] conditions) {
    return Arrays.stream(cellTotals(panel, conditions, false)).allMatch(count -> count > 1)
        ? INTERACTED
        : RESTRICTED;
  }

  private static double[] cellTotals(Panel panel, int[] conditions, boolean weighted) {
    Clusters strata = panel.strata();
    double[] totals = new double[2 * strata.blocks()];
    for (int unit = 0; unit < conditions.length; unit++) {
      totals[2 * strata.block(unit) + conditions[unit]] += weighted ? strata.weights()[unit] : 1;
    }
    return totals;
  }

  /** Sets up the regression. The interacted one has cells in place of the treatment columns. */
  PanelRegression regression(
      Panel panel,
      Covariates covariates,
      int[] conditions,
      double[][] treatments,
      double varianceRatio) {
    return this == INTERACTED
        ? new PanelRegression(panel, covariates, conditions, new double[0][], 0)
        : new PanelRegression(
            panel, covariates, new int[conditions.length], treatments, varianceRatio);
  }

  /** Returns the average effect's coefficients on the adjusted unit means. */
  double[] averageEffect(PanelRegression regression, int[] conditions) {
    return this == INTERACTED
        ? pooledContrasts(regression.panel(), conditions, unit -> true)
        : regression.coefficients(0);
  }

  /**
   * Returns the interacted model's coefficients, which pool the contrasts of the strata that hold
   * both conditions and some chosen units. They are NaN if there is no such stratum.
   */
  static double[] pooledContrasts(Panel panel, int[] conditions, IntPredicate chosen) {
    Clusters strata = panel.strata();
    double[] cells = cellTotals(panel, conditions, true);
    double[] coefficients = new double[conditions.length];
    double total = 0;
    for (int unit = 0; unit < conditions.length; unit++) {
      int cell = 2 * strata.block(unit) + conditions[unit];
      if (chosen.test(unit) && cells[cell ^ 1] > 0) {
        double share = strata.weights()[unit] / cells[cell];
        coefficients[unit] = (2 * conditions[unit] - 1) * share * strata.blockWeight(cell / 2);
        total += strata.weights()[unit];
      }
    }
    for (int unit = 0; unit < conditions.length; unit++) {
      coefficients[unit] /= total;
    }
    return coefficients;
  }
}
