package designate.inference;

import designate.numeric.Distributions;
import designate.numeric.OrderedCholesky;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.util.MathArrays;
import org.ejml.data.DMatrixRMaj;

/**
 * Tests of several complier effects that hold when a first stage is weak. If b has the true
 * effects, assignment has no effect on any (outcome - b x receipt). A linear hypothesis is tested
 * by the least Wald statistic of those effects among the b that satisfy it.
 */
public final class AndersonRubin {
  private static final int MOST_STEPS = 100;
  private static final double CONVERGED = 1e-13;

  // The statistic can have several minima if a first stage has an F below 100.
  private static final double WEAK = 0.01;
  private static final int MOST_STARTS = 4;

  private final List<Estimate> estimates;
  private final double[] values;
  private final double[][] covariance;
  private final int count;

  /**
   * A test of no effect, and the interval that inverts it.
   *
   * @param test the estimate whose t test this is
   * @param lower the lower limit; both limits are infinite unless the set is a bounded interval
   * @param upper the upper limit
   */
  public record Result(Estimate test, double lower, double upper) {
    static Result unbounded(Estimate test) {
      return new Result(test, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    }

    /** Returns the result for an estimate that has no standard error, and so no test. */
    static Result none(Estimate estimate) {
      return new Result(estimate, Double.NaN, Double.NaN);
    }
  }

  /**
   * Prepares the tests.
   *
   * @param covariance that of the effects on each (outcome - estimate x receipt), and then on each
   *     receipt, all divided by their first stage
   */
  public AndersonRubin(List<Estimate> estimates, double[][] covariance) {
    this.estimates = estimates;
    this.covariance = covariance;
    values = estimates.stream().mapToDouble(Estimate::value).toArray();
    count = values.length;
  }

  /** Tests a combination, given its estimate with the delta method's standard error. */
  public Result test(double[] weights, Estimate sum, double alpha) {
    if (!(sum.standardError() > 0)) {
      return Result.none(sum);
    }
    UnivariateFunction statistic =
        value -> Math.sqrt(statistic(nearest(new double[][] {weights}, new double[] {value})));
    Estimate test = new Estimate(Math.copySign(statistic.value(0), sum.value()), 1, sum.df());
    double critical = Distributions.criticalT(alpha, sum.df());
    if (IntStream.range(0, count).anyMatch(k -> weakness(k) * critical * critical >= 1)) {
      return Result.unbounded(test);
    }
    double[] limits = {-1, 1};
    for (int side = 0; side < 2; side++) {
      double unit = limits[side] * sum.standardError();
      UnivariateFunction excess = errors -> statistic.value(sum.value() + errors * unit) - critical;
      double far = critical;
      while (excess.value(far) < 0) {
        far *= 2;
      }
      limits[side] = sum.value() + unit * Distributions.root(excess, 0, far);
    }
    return new Result(test, limits[0], limits[1]);
  }

  /** Returns estimates whose Wald test of some combinations' values is this test of them. */
  public JointEstimates under(double[][] combinations, double[] expected) {
    return linearizedAt(nearest(combinations, expected));
  }

  /** Does the same for the test that all the effects are equal. */
  public JointEstimates underEquality() {
    double[][] differences = new double[count - 1][count];
    for (int k = 1; k < count; k++) {
      differences[k - 1][0] = -1;
      differences[k - 1][k] = 1;
    }
    return under(differences, new double[count - 1]);
  }

  // One over the first stage's F.
  private double weakness(int k) {
    return covariance[count + k][count + k];
  }

  // The covariance of the effect on receipt k with that on (outcome - b x receipt) j.
  private double withReceipt(int k, int j, double[] b) {
    return covariance[count + k][j] + (values[j] - b[j]) * covariance[count + k][count + j];
  }

  private double[][] covarianceAt(double[] b) {
    double[][] at = new double[count][count];
    for (int k = 0; k < count; k++) {
      for (int j = 0; j < count; j++) {
        at[k][j] =
            covariance[k][j]
                + (values[j] - b[j]) * covariance[k][count + j]
                + (values[k] - b[k]) * withReceipt(k, j, b);
      }
    }
    return at;
  }

  private double[] weightedGaps(double[] b) {
    return new OrderedCholesky(new DMatrixRMaj(covarianceAt(b)))
        .solve(MathArrays.ebeSubtract(values, b));
  }

  private double statistic(double[] b) {
    return Math.max(0, Vectors.dot(MathArrays.ebeSubtract(values, b), weightedGaps(b)));
  }

  // The delta method at b, with the first stages that fit the data best if b is true.
  private JointEstimates linearizedAt(double[] b) {
    double[] gaps = weightedGaps(b);
    double[] stages = Vectors.filled(count, 1);
    for (int k = 0; k < count; k++) {
      for (int j = 0; j < count; j++) {
        stages[k] -= withReceipt(k, j, b) * gaps[j];
      }
    }
    double[][] at = covarianceAt(b);
    Arrays.setAll(at, k -> MathArrays.scale(1 / stages[k], MathArrays.ebeDivide(at[k], stages)));
    return new JointEstimates(
        IntStream.range(0, count)
            .mapToObj(
                k ->
                    new Estimate(
                        b[k] + (values[k] - b[k]) / stages[k],
                        Math.sqrt(at[k][k]),
                        estimates.get(k).df()))
            .toList(),
        at);
  }

  // The search starts at the delta method's answer, and at those that leave a weak effect free.
  private double[] nearest(double[][] combinations, double[] expected) {
    Stream<Integer> weakest =
        IntStream.range(0, count)
            .filter(k -> weakness(k) > WEAK)
            .boxed()
            .sorted(Comparator.comparingDouble(k -> -weakness(k)))
            .limit(MOST_STARTS);
    return Stream.concat(Stream.of(linearizedAt(values)), weakest.map(this::freeing))
        .map(start -> descend(projected(start, combinations, expected), combinations, expected))
        .min(Comparator.comparingDouble(this::statistic))
        .orElseThrow();
  }

  private JointEstimates freeing(int k) {
    JointEstimates joint = linearizedAt(values);
    joint.covariance()[k][k] *= 1e4;
    return joint;
  }

  // Gauss-Newton steps, each halved until it lowers the statistic.
  private double[] descend(double[] start, double[][] combinations, double[] expected) {
    double[] b = start;
    for (int step = 0; step < MOST_STEPS; step++) {
      double lower = (1 - CONVERGED) * statistic(b);
      double[] next = projected(linearizedAt(b), combinations, expected);
      for (int halvings = 0; !(statistic(next) < lower); halvings++) {
        if (halvings == 12) {
          return b;
        }
        next = MathArrays.scale(0.5, MathArrays.ebeAdd(b, next));
      }
      b = next;
    }
    return b;
  }

  // The generalized least squares fit of some estimates under the hypothesis.
  private double[] projected(JointEstimates joint, double[][] combinations, double[] expected) {
    double[] b = joint.estimates().stream().mapToDouble(Estimate::value).toArray();
    double[][] directions = new double[expected.length][];
    double[][] products = new double[expected.length][];
    Arrays.setAll(directions, c -> times(joint.covariance(), combinations[c]));
    Arrays.setAll(products, c -> times(combinations, directions[c]));
    double[] lengths =
        new OrderedCholesky(new DMatrixRMaj(products))
            .solve(MathArrays.ebeSubtract(expected, times(combinations, b)));
    for (int c = 0; c < lengths.length; c++) {
      Vectors.addScaled(b, lengths[c], directions[c], 0, count);
    }
    return b;
  }

  private static double[] times(double[][] rows, double[] vector) {
    return Arrays.stream(rows).mapToDouble(row -> Vectors.dot(row, vector)).toArray();
  }
}
