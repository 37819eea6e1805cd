package designate.linearization;

import designate.estimate.Regression;
import java.util.function.IntUnaryOperator;

/**
 * The units that an estimate compares. A unit is the rows that share an assignment: a cluster, or a
 * cluster in one period. Units of one cluster are not independent, so a variance sums their scores.
 *
 * @param coefficients each unit's a_j, which sum to 1 over the treated and to -1 over the others
 * @param arm each unit's arm, 1 for treated and 0 for control
 * @param owner the cluster to which each unit belongs
 */
public record Units(double[] coefficients, IntUnaryOperator arm, IntUnaryOperator owner) {
  /** Returns the units of a regression in which each is a whole cluster. */
  public static Units of(Regression regression) {
    return new Units(regression.contrast().coefficients(), regression.assignment()::arm, j -> j);
  }

  /** Returns the control and the treated arm's means of a value for each unit. */
  public double[] armMeans(double[] values) {
    double control = 0;
    double treated = 0;
    for (int j = 0; j < values.length; j++) {
      double term = coefficients[j] * values[j];
      double own = arm.applyAsInt(j) * term;
      treated += own;
      control += own - term;
    }
    return new double[] {control, treated};
  }
}
