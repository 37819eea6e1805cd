package designate.inference;

import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Distributions;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.apache.commons.math3.stat.StatUtils;

/**
 * A test of several restrictions at once.
 *
 * @param statistic an F statistic, or a chi-squared one
 * @param df the number of restrictions, or fewer in a test that pools unequal variances
 * @param denominatorDf the F's second df; NaN for a chi-squared statistic
 * @param probability the p-value
 */
public record JointTest(double statistic, double df, double denominatorDf, double probability) {
  /** The most df that a test takes. More would change nothing, but tail areas fail on them. */
  public static final double MOST_DF = 1e7;

  private static final int SCAN_POINTS = 40;
  private static final double PRECISE_INVERSE_DF = 0.5;

  /** Returns the test for a chi-squared statistic. */
  public static JointTest chiSquared(double statistic, int df) {
    return new JointTest(statistic, df, Double.NaN, Distributions.upperChiSquared(statistic, df));
  }

  /** Refers a Wald statistic, whose covariance has the given df, to Hotelling's T-squared. */
  static JointTest hotelling(double wald, int restrictions, double covarianceDf) {
    double df = covarianceDf - restrictions + 1;
    DesignException.throwIf(!(df > 0), Problem.NO_JOINT_TEST);
    double f = wald * df / (covarianceDf * restrictions);
    return new JointTest(f, restrictions, df, Distributions.upperF(f, restrictions, df));
  }

  /**
   * Returns whether each estimate can be judged by its own standard error. That leans on normality
   * and on equal variances in the arms, with an error of order 1 / df that adds up over estimates.
   */
  public static boolean errorsArePrecise(List<Estimate> estimates) {
    return estimates.stream().filter(e -> e.df() > 0).mapToDouble(e -> 1 / e.df()).sum()
        <= PRECISE_INVERSE_DF;
  }

  /**
   * Tests that independent estimates share one expectation, by their weighted sum of squares over
   * the sum that their variances predict. No estimate is divided by its own variance, so the two
   * sums have the same mean whatever the outcome's distribution. The df are Box's, as in the
   * ANOVA-type statistic of Brunner, Dette and Munk (1997). An estimate's weight is its df plus 2:
   * its number of clusters, where those are alike.
   */
  public static JointTest ofEqualPooled(List<Estimate> estimates) {
    return ofEqualPooled(estimates, 0);
  }

  /** Does the same, when a known variance is added to that of each estimate. */
  public static JointTest ofEqualPooled(List<Estimate> estimates, double added) {
    double total = estimates.stream().mapToDouble(JointTest::pooledWeight).sum();
    double common = estimates.stream().mapToDouble(e -> pooledWeight(e) / total * e.value()).sum();
    double observed = 0;
    double expected = 0;
    double ownSquares = 0;
    double crossProducts = 0;
    double commonVariance = 0;
    double noise = 0;
    for (Estimate estimate : estimates) {
      double weight = pooledWeight(estimate) / total;
      double estimated = Math.pow(estimate.standardError(), 2);
      double variance = estimated + added;
      double own = weight * (1 - weight) * variance;
      observed += weight * Math.pow(estimate.value() - common, 2);
      expected += own;
      ownSquares += own * own;
      noise += Math.pow(weight * (1 - weight) * estimated, 2) / estimate.df();
      crossProducts += 2 * commonVariance * weight * weight * variance;
      commonVariance += weight * weight * variance;
    }
    DesignException.throwIf(!(expected > 0), Problem.NO_JOINT_TEST);
    double f = observed / expected;
    double df = expected * expected / (ownSquares + crossProducts);
    double denominatorDf = Math.min(MOST_DF, expected * expected / noise);
    return new JointTest(f, df, denominatorDf, Distributions.upperF(f, df, denominatorDf));
  }

  /** Returns an estimate's weight in the pooled test. */
  public static double pooledWeight(Estimate estimate) {
    return estimate.df() + 2;
  }

  /**
   * Tests that independent estimates share one expectation. As in Alexander and Govern's test, each
   * deviation from the common value becomes the normal deviate that is as extreme on the estimate's
   * own df, so a variance on two df cannot dominate. The common value minimizes the sum of squares.
   */
  public static JointTest ofEqualIndependent(List<Estimate> estimates) {
    DesignException.throwIf(estimates.size() < 2, Problem.NO_JOINT_TEST);
    double[] values = new double[estimates.size()];
    for (int i = 0; i < values.length; i++) {
      DesignException.throwIf(!(estimates.get(i).standardError() > 0), Problem.NO_JOINT_TEST);
      values[i] = estimates.get(i).value();
    }
    Arrays.sort(values);
    UnivariateFunction squares =
        common -> {
          double sum = 0;
          for (Estimate estimate : estimates) {
            double t = (estimate.value() - common) / estimate.standardError();
            sum += Distributions.squaredNormalEquivalent(t, estimate.df());
          }
          return sum;
        };
    // The sum can have several minima, so each gap between quantiles is searched.
    int gaps = Math.min(SCAN_POINTS, values.length - 1);
    double[] ends = new double[gaps + 1];
    Arrays.setAll(ends, gap -> values[gap * (values.length - 1) / gaps]);
    double[] scanned = Arrays.stream(ends).map(squares::value).toArray();
    double least = StatUtils.min(scanned);
    for (int gap = 0; gap < gaps; gap++) {
      double lower = ends[gap];
      double upper = ends[gap + 1];
      if (gaps < SCAN_POINTS || Math.min(scanned[gap], scanned[gap + 1]) <= 1.05 * least) {
        least = Math.min(least, minimum(share -> squares.value(lower + share * (upper - lower))));
      }
    }
    return chiSquared(least, values.length - 1);
  }

  private static double minimum(UnivariateFunction onUnitInterval) {
    return new BrentOptimizer(1e-8, 1e-8)
        .optimize(
            new MaxEval(1000),
            new UnivariateObjectiveFunction(onUnitInterval),
            GoalType.MINIMIZE,
            new SearchInterval(0, 1))
        .getValue();
  }
}
