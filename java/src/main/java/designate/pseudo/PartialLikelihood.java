package designate.pseudo;

import designate.moments.DesignException;
import designate.moments.Problem;
import java.util.Arrays;
import org.apache.commons.math3.analysis.solvers.BrentSolver;

/**
 * Cox's partial likelihood for two arms, with Efron's (1977) handling of ties as R's survival
 * weights it. It has a term for each event: the m-th of d tied events has their mean weight, and a
 * risk set from which m / d of their weight has gone.
 */
final class PartialLikelihood {
  private static final double ACCURACY = 1e-14;
  private static final int MOST_EVALUATIONS = 500;

  // Weights further apart than this are beyond any ratio that a double's exp() can undo.
  private static final double LARGEST_LOG_RATIO = 512;

  private final OrderedRows[] arms;
  private final double[] armWeights;
  private final int[] firstTerm;
  private final double[] termWeights;
  private final double[][] atRisk;
  private final double[] eventWeights = new double[2];

  PartialLikelihood(OrderedRows control, OrderedRows treated) {
    arms = new OrderedRows[] {control, treated};
    double total = control.weight() + treated.weight();
    armWeights = new double[] {control.weight() / total, treated.weight() / total};
    int levels = control.levels().count();
    firstTerm = new int[levels + 1];
    for (OrderedRows arm : arms) {
      for (int i = 0; i < arm.count(); i++) {
        firstTerm[arm.level()[i] + 1] += arm.event()[i] ? 1 : 0;
      }
    }
    for (int k = 0; k < levels; k++) {
      firstTerm[k + 1] += firstTerm[k];
    }
    termWeights = new double[firstTerm[levels]];
    atRisk = new double[2][termWeights.length];
    addArm(0);
    addArm(1);
  }

  private void addArm(int arm) {
    double[] failed = arms[arm].sharesEnding(true);
    double[] present = arms[arm].sharesAtRisk();
    for (int k = 0; k < failed.length; k++) {
      int tied = firstTerm[k + 1] - firstTerm[k];
      for (int m = 0; m < tied; m++) {
        termWeights[firstTerm[k] + m] += armWeights[arm] * failed[k] / tied;
        atRisk[arm][firstTerm[k] + m] = armWeights[arm] * (present[k] - failed[k] * m / tied);
      }
      eventWeights[arm] += armWeights[arm] * failed[k];
    }
  }

  /**
   * Returns the log hazard ratio.
   *
   * @throws DesignException unless each arm has an event while the other is at risk
   */
  double maximize() {
    DesignException.throwIf(eventWeights[0] == 0 || eventWeights[1] == 0, Problem.NO_EVENTS);
    DesignException.throwIf(!failsAgainst(0) || !failsAgainst(1), Problem.EVENTS_DO_NOT_OVERLAP);
    double bound = 1;
    while (score(-bound) < 0 || score(bound) > 0) {
      bound *= 2;
      DesignException.throwIf(bound > LARGEST_LOG_RATIO, Problem.EVENTS_DO_NOT_OVERLAP);
    }
    return new BrentSolver(ACCURACY, ACCURACY, 0)
        .solve(MOST_EVALUATIONS, this::score, -bound, bound);
  }

  private boolean failsAgainst(int arm) {
    int last = arms[1 - arm].lastLevel();
    for (int i = 0; i < arms[arm].count(); i++) {
      if (arms[arm].event()[i] && arms[arm].level()[i] <= last) {
        return true;
      }
    }
    return false;
  }

  // The treated events less their expected number, which falls as the ratio rises.
  private double score(double logRatio) {
    double ratio = Math.exp(logRatio);
    double expected = 0;
    for (int t = 0; t < termWeights.length; t++) {
      expected += termWeights[t] * ratio * atRisk[1][t] / (atRisk[0][t] + ratio * atRisk[1][t]);
    }
    return eventWeights[1] - expected;
  }

  /** Returns the log ratio's derivative in the share of each of an arm's rows, times 2 T - 1. */
  double[] signedDerivatives(int arm, double logRatio) {
    double[] risks = {1, Math.exp(logRatio)};
    double[] ifCensored = new double[firstTerm.length - 1];
    double[] ifFailed = new double[ifCensored.length];
    double information = 0;
    double expected = 0;
    for (int k = 0; k < ifCensored.length; k++) {
      int tied = firstTerm[k + 1] - firstTerm[k];
      ifFailed[k] = -expected;
      for (int m = 0; m < tied; m++) {
        int t = firstTerm[k] + m;
        double total = atRisk[0][t] + risks[1] * atRisk[1][t];
        // The other arm's part of the risk set is |T - the mean of T|.
        double other = risks[1 - arm] * atRisk[1 - arm][t] / total;
        double step = termWeights[t] * risks[arm] * other / total;
        expected += step;
        ifFailed[k] += other / tied - step * (tied - m) / tied;
        information += step * atRisk[arm][t];
      }
      ifCensored[k] = -expected;
    }
    OrderedRows rows = arms[arm];
    double factor = armWeights[arm] / information;
    double[] derivatives = new double[rows.count()];
    Arrays.setAll(
        derivatives, i -> factor * (rows.event()[i] ? ifFailed : ifCensored)[rows.level()[i]]);
    return derivatives;
  }
}
