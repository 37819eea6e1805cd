package designate.periods;

import designate.estimate.Assignment;
import designate.estimate.BiasRisk;
import designate.estimate.Covariates;
import designate.moments.Clusters;
import designate.numeric.Vectors;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** How a trial over time is modelled. Each has a fixed effect for every stratum. */
public enum PeriodModel {
  /** Each stratum's own contrast of the conditions, pooled by the strata's weights. */
  INTERACTED,
  /** One treatment term, in the strata that hold both conditions. */
  RESTRICTED,
  /** One treatment term and a random intercept for each cluster, in all the strata. */
  MIXED;

  /** Returns whether the ratios' bias may matter to the interacted estimate in any period. */
  static boolean risksBias(Panel panel, int[] conditions) {
    Clusters strata = panel.strata();
    double[] counts = cellTotals(panel, conditions, false);
    IntPredicate compared = stratum -> counts[2 * stratum] * counts[2 * stratum + 1] > 0;
    int[] units =
        IntStream.range(0, conditions.length).filter(u -> compared.test(strata.block(u))).toArray();
    int[] kept = IntStream.range(0, strata.blocks()).filter(compared).toArray();
    double[] weights = Vectors.gather(strata.weights(), units);
    Assignment assignment =
        Assignment.of(
            new Clusters(Vectors.gather(strata.countsByBlock(), kept), weights, weights),
            Vectors.gather(conditions, units),
            1);
    return IntStream.range(0, kept.length)
        .boxed()
        .collect(Collectors.groupingBy(k -> panel.period(strata.start(kept[k]))))
        .values()
        .stream()
        .map(inPeriod -> inPeriod.stream().mapToInt(Integer::intValue).toArray())
        .anyMatch(inPeriod -> BiasRisk.isHigh(BiasRisk.of(assignment, inPeriod)));
  }

  /** Counts the strata that hold both conditions, but one of them in a single unit. */
  static int smallStrata(Panel panel, int[] conditions) {
    double[] counts = cellTotals(panel, conditions, false);
    return (int)
        IntStream.range(0, counts.length / 2)
            .filter(stratum -> Math.min(counts[2 * stratum], counts[2 * stratum + 1]) == 1)
            .count();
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
