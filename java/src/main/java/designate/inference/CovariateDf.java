package designate.inference;

import designate.estimate.CovariateIcc;
import designate.estimate.Regression;
import java.util.Arrays;

/** A rule for v*, the df that the design variance charges for the covariates. */
@FunctionalInterface
public interface CovariateDf {
  /** One df for each column kept. */
  CovariateDf COLUMNS =
      regression -> {
        double[] df = new double[regression.moments().pools()];
        Arrays.setAll(df, pool -> regression.factor(pool).rank());
        return df;
      };

  /** The trace of the covariates' ICC matrix. */
  CovariateDf ICC = regression -> CovariateIcc.traces(regression.covariates());

  /** Returns the rule that charges a given number. */
  static CovariateDf fixed(double value) {
    return regression -> {
      double[] df = new double[regression.moments().pools()];
      Arrays.fill(df, value);
      return df;
    };
  }

  /** Returns v* for each pool of blocks that share slopes. */
  double[] of(Regression regression);
}
