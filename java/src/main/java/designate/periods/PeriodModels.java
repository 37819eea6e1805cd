package designate.periods;

import designate.estimate.Assignment;
import designate.estimate.BiasRisk;
import designate.estimate.Covariates;
import designate.estimate.Model;
import designate.inference.Options;
import designate.moments.Clusters;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The models of a trial over time, each of which has a fixed effect for every stratum. The
 * interacted one pools the strata's own contrasts. The restricted one has one treatment term, in
 * the strata that hold both conditions. The mixed one has it in all the strata.
 */
final class PeriodModels {
  private PeriodModels() {}

  /** Returns the model that some options mean for some conditions of a panel's units. */
  static Model choose(Options options, Panel panel, int[] conditions) {
    return options
        .model()
        .orElseGet(
            () ->
                smallStrata(panel, conditions) > 0
                        || (!options.isFirstEdition() && risksBias(panel, conditions))
                    ? Model.RESTRICTED
                    : Model.INTERACTED);
  }

  /** Returns the model for the actual conditions, unless it cannot be fitted. */
  static Model checked(Options options, Panel panel) {
    int[] conditions = panel.conditions();
    Model model = choose(options, panel, conditions);
    DesignException.throwIf(
        model == Model.INTERACTED && smallStrata(panel, conditions) > 0,
        Problem.LONE_CLUSTER_IN_PERIOD);
    // A condition seen in one cluster alone cannot be told from that cluster's own level.
    int[] clusters = PanelCounts.of(panel).clusters();
    DesignException.throwIf(Math.min(clusters[0], clusters[1]) < 2, Problem.LONE_CLUSTER);
    return model;
  }

  /** Returns whether the ratios' bias may matter to the interacted estimate in any period. */
  static boolean risksBias(Panel panel, int[] conditions) {
    Clusters strata = panel.strata();
    double[] counts = cellTotals(panel, conditions, false);
    IntPredicate compared = stratum -> counts[2 * stratum] * counts[2 * stratum + 1] > 0;
    boolean[] used = new boolean[conditions.length];
    for (int stratum = 0; stratum < strata.blocks(); stratum++) {
      Arrays.fill(used, strata.start(stratum), strata.end(stratum), compared.test(stratum));
    }
    int[] units = Vectors.which(used);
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
  static PanelRegression regression(
      Model model,
      Panel panel,
      Covariates covariates,
      int[] conditions,
      Treatments treatments,
      double varianceRatio) {
    return model == Model.INTERACTED
        ? new PanelRegression(panel, covariates, conditions, Treatments.NONE, 0)
        : new PanelRegression(
            panel, covariates, new int[conditions.length], treatments, varianceRatio);
  }

  /** Returns the average effect's coefficients on the adjusted unit means. */
  static double[] averageEffect(Model model, PanelRegression regression, int[] conditions) {
    return model == Model.INTERACTED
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
