package designate.inference;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/** Pools the estimates of several imputed data sets (Rubin 1987; Barnard and Rubin 1999). */
public final class RubinsRules {
  private RubinsRules() {}

  /** Pools one estimate. Its df for complete data are the mean of its own. */
  public static Estimate pool(List<Estimate> bySet) {
    double[] values = bySet.stream().mapToDouble(Estimate::value).toArray();
    double within =
        bySet.stream().mapToDouble(e -> e.standardError() * e.standardError()).sum()
            / values.length;
    double df = bySet.stream().mapToDouble(Estimate::df).sum() / values.length;
    double between = between(values, values);
    double missing = between > 0 ? between / (within + between) : 0;
    double observedDf = (df + 1) / (df + 3) * df * (1 - missing);
    double ofImputation = missing * missing / (values.length - 1);
    return new Estimate(
        StatUtils.mean(values),
        Math.sqrt(within + between),
        1 / (ofImputation + (missing < 1 ? 1 / observedDf : 0)));
  }

  /**
   * Returns what the imputation adds to the covariance of two estimates, from each set's values.
   */
  public static double between(double[] first, double[] second) {
    double firstMean = StatUtils.mean(first);
    double secondMean = StatUtils.mean(second);
    double products =
        IntStream.range(0, first.length)
            .mapToDouble(k -> (first[k] - firstMean) * (second[k] - secondMean))
            .sum();
    return (1 + 1.0 / first.length) * products / (first.length - 1);
  }
}
