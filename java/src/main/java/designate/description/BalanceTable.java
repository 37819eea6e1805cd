package designate.description;

import designate.design.Comparison;
import designate.diagnostics.Balance;
import designate.diagnostics.BaselineVariable;
import designate.inference.JointTest;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.DesignException;
import designate.moments.Problem;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/**
 * Two arms compared at baseline.
 *
 * @param rows the comparison of each variable
 * @param joint the test of all covariates at once, if any varies between the clusters of a block
 */
public record BalanceTable(List<BaselineVariable.Compared> rows, Optional<JointTest> joint) {
  /** Compares some variables under the design and the weights of the impact estimate. */
  public static BalanceTable of(
      Comparison comparison, List<BaselineVariable> variables, Options options) {
    List<BaselineVariable.Compared> rows = new ArrayList<>();
    for (BaselineVariable variable : variables) {
      try {
        rows.add(variable.compare(comparison, options));
      } catch (DesignException e) {
        // Its gaps can leave a variable too few clusters, where the others have enough.
        if (variable.missing() < 0) {
          throw e;
        }
        rows.add(BaselineVariable.Compared.UNKNOWN);
      }
    }
    ClusterMoments moments = comparison.moments(options);
    return new BalanceTable(rows, new Balance(moments, comparison.assignment(moments)).jointTest());
  }

  /** Does the same, but leaves every figure unknown if an arm has a single cluster. */
  static BalanceTable orUnknown(
      Comparison comparison, List<BaselineVariable> variables, Options options) {
    try {
      return of(comparison, variables, options);
    } catch (DesignException e) {
      if (e.problem() != Problem.LONE_CLUSTER) {
        throw e;
      }
      return new BalanceTable(
          Collections.nCopies(variables.size(), BaselineVariable.Compared.UNKNOWN),
          Optional.empty());
    }
  }
}
