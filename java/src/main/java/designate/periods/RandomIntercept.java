package designate.periods;

import designate.parallel.Progress;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.apache.commons.math3.optim.univariate.UnivariatePointValuePair;

/**
 * A random intercept for each cluster, as the map Q that makes its units independent: it takes from
 * each theta = 1 - (1 + lambda W)^(-1/2) times their weighted mean, where W is their total weight.
 */
final class RandomIntercept {
  // The search for log(lambda x the mean W) scans this range, and then refines the best point.
  private static final double LOWEST = -12;
  private static final double HIGHEST = 18;
  private static final double STEP = 2.5;
  private static final int USUAL_TRIES = 35;

  private final Panel panel;
  private final double varianceRatio;
  private final double[] totals;
  private final double[] shrinkages;

  /**
   * Prepares the map.
   *
   * @param varianceRatio lambda, the intercepts' variance over the persons'; 0 for no intercept
   */
  RandomIntercept(Panel panel, double varianceRatio) {
    this.panel = panel;
    this.varianceRatio = varianceRatio;
    totals = panel.clusterWeights();
    shrinkages = new double[totals.length];
    for (int j = 0; j < totals.length; j++) {
      shrinkages[j] = 1 - 1 / Math.sqrt(1 + varianceRatio * totals[j]);
    }
  }

  /** Returns the lambda that minimizes a deviance. */
  static double minimize(Panel panel, DoubleUnaryOperator deviance) {
    AtomicInteger tried = new AtomicInteger();
    return search(
        panel,
        ratio -> {
          Progress.report(
              Progress.Stage.MIXED_MODEL,
              Math.min(tried.getAndIncrement(), USUAL_TRIES - 1),
              USUAL_TRIES);
          return deviance.applyAsDouble(ratio);
        });
  }

  private static double search(Panel panel, DoubleUnaryOperator deviance) {
    double unit = panel.clusters() / panel.strata().totalWeight();
    double best = LOWEST;
    double least = Double.POSITIVE_INFINITY;
    for (double log = LOWEST; log <= HIGHEST; log += STEP) {
      double value = deviance.applyAsDouble(unit * Math.exp(log));
      if (value < least) {
        least = value;
        best = log;
      }
    }
    if (!Double.isFinite(least)) {
      return 0;
    }
    UnivariatePointValuePair minimum =
        new BrentOptimizer(1e-10, 1e-7)
            .optimize(
                new MaxEval(200),
                new UnivariateObjectiveFunction(
                    log -> deviance.applyAsDouble(unit * Math.exp(log))),
                GoalType.MINIMIZE,
                new SearchInterval(best - STEP, Math.min(HIGHEST, best + STEP), best));
    return deviance.applyAsDouble(0) <= minimum.getValue()
        ? 0
        : unit * Math.exp(minimum.getPoint());
  }

  double varianceRatio() {
    return varianceRatio;
  }

  /** Returns theta over W for a cluster: Q takes this times their weighted total from its units. */
  double pull(int cluster) {
    return shrinkages[cluster] / totals[cluster];
  }

  /** Returns the same for Q applied twice. */
  double doublePull(int cluster) {
    return (2 - shrinkages[cluster]) * pull(cluster);
  }

  /** Returns the sum of log(1 + lambda W) over the clusters. */
  double logDeterminant() {
    return Arrays.stream(totals).map(total -> Math.log1p(varianceRatio * total)).sum();
  }

  /** Returns Q x. */
  double[] apply(double[] values) {
    return pulled(values, false);
  }

  /** Returns the x for which Q x has these values. */
  double[] invert(double[] values) {
    return pulled(values, true);
  }

  private double[] pulled(double[] values, boolean inverse) {
    if (varianceRatio == 0) {
      return values;
    }
    double[] weights = panel.weights();
    int[] cluster = panel.clusterOfUnit();
    double[] shifts = new double[totals.length];
    for (int unit = 0; unit < values.length; unit++) {
      shifts[cluster[unit]] += weights[unit] * values[unit];
    }
    for (int j = 0; j < shifts.length; j++) {
      shifts[j] = shifts[j] * pull(j) * (inverse ? -1 / (1 - shrinkages[j]) : 1);
    }
    double[] result = new double[values.length];
    for (int unit = 0; unit < values.length; unit++) {
      result[unit] = values[unit] - shifts[cluster[unit]];
    }
    return result;
  }
}
