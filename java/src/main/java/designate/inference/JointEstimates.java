package designate.inference;

import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.OrderedCholesky;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;

/**
 * Several estimates with their covariance, for contrasts and joint tests.
 *
 * @param estimates the estimates
 * @param covariance their covariance, which is exactly zero for two that share no cluster
 */
public record JointEstimates(List<Estimate> estimates, double[][] covariance) {
  private static final double CANCELLED = 1e-12;

  /**
   * Returns a linear combination. Its df are Welch's if the estimates in it are independent, and
   * otherwise the smallest of theirs.
   */
  public Estimate combine(double[] weights) {
    double value = 0;
    double variance = 0;
    double separate = 0;
    double welch = 0;
    for (int a = 0; a < weights.length; a++) {
      if (weights[a] != 0) {
        value += weights[a] * estimates.get(a).value();
        variance += weights[a] * Vectors.dot(covariance[a], weights);
        double own = weights[a] * weights[a] * covariance[a][a];
        separate += own;
        welch += own * own / estimates.get(a).df();
      }
    }
    double df = independent(weights) && welch > 0 ? separate * separate / welch : fewestDf(weights);
    return new Estimate(value, variance > CANCELLED * separate ? Math.sqrt(variance) : 0, df);
  }

  /** Tests that subgroups have one effect. Many small, separate ones pool their variances. */
  public JointTest testEqualSubgroups() {
    boolean separate = independent(Vectors.filled(estimates.size(), 1));
    return separate && !JointTest.errorsArePrecise(estimates)
        ? JointTest.ofEqualPooled(estimates)
        : testEqual();
  }

  /** Tests that all the estimates have the same expectation. */
  public JointTest testEqual() {
    double[] all = Vectors.filled(estimates.size(), 1);
    if (independent(all)) {
      return JointTest.ofEqualIndependent(estimates);
    }
    int size = all.length - 1;
    double[] differences = new double[size];
    double[] floors = new double[size];
    DMatrixRMaj products = new DMatrixRMaj(size, size);
    for (int a = 0; a < size; a++) {
      differences[a] = estimates.get(a).value() - estimates.get(size).value();
      floors[a] = CANCELLED * (covariance[a][a] + covariance[size][size]);
      for (int b = 0; b < size; b++) {
        products.set(
            a,
            b,
            covariance[a][b] - covariance[a][size] - covariance[size][b] + covariance[size][size]);
      }
    }
    return wald(differences, new OrderedCholesky(products, floors));
  }

  /** Tests that all the estimates have an expectation of zero. */
  public JointTest testZero() {
    return testValues(new double[estimates.size()]);
  }

  /** Tests that each estimate has the expectation that is given for it. */
  public JointTest testValues(double[] expected) {
    double[] gaps = new double[expected.length];
    Arrays.setAll(gaps, i -> estimates.get(i).value() - expected[i]);
    return wald(gaps, new OrderedCholesky(new DMatrixRMaj(covariance)));
  }

  private JointTest wald(double[] values, OrderedCholesky factor) {
    DesignException.throwIf(factor.rank() < values.length, Problem.NO_JOINT_TEST);
    double[] whitened = factor.whiten(values);
    double df = fewestDf(Vectors.filled(estimates.size(), 1));
    return JointTest.hotelling(Vectors.dot(whitened, whitened), values.length, df);
  }

  /** Returns these estimates with a cap on their df. */
  public JointEstimates withDfAtMost(double df) {
    return new JointEstimates(
        estimates.stream()
            .map(e -> new Estimate(e.value(), e.standardError(), Math.min(e.df(), df)))
            .toList(),
        covariance);
  }

  private boolean independent(double[] weights) {
    for (int a = 0; a < weights.length; a++) {
      for (int b = 0; b < a; b++) {
        if (weights[a] * weights[b] != 0 && covariance[a][b] != 0) {
          return false;
        }
      }
    }
    return true;
  }

  private double fewestDf(double[] weights) {
    double fewest = Double.POSITIVE_INFINITY;
    for (int a = 0; a < weights.length; a++) {
      fewest = weights[a] == 0 ? fewest : Math.min(fewest, estimates.get(a).df());
    }
    return fewest;
  }
}
