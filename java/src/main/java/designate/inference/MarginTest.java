package designate.inference;

import designate.numeric.Distributions;

/**
 * The test that an effect lies within a margin: of non-inferiority with one, and of equivalence
 * with one on each side of no effect. It agrees with the two-sided interval at twice its level.
 *
 * @param statistic the t statistic against the margin that is harder to rule out
 * @param probability its one-sided p-value
 * @param shown whether the interval excludes the margins
 */
public record MarginTest(double statistic, double probability, boolean shown) {
  /** Tests an estimate against margins on its link's scale. One that is not wanted is infinite. */
  public static MarginTest of(Estimate estimate, double low, double high, double alpha) {
    double above = estimate.value() - low;
    double below = high - estimate.value();
    double room =
        new Estimate(Math.min(above, below), estimate.standardError(), estimate.df()).statistic();
    double tail = Distributions.twoSidedT(room, estimate.df()) / 2;
    return new MarginTest(
        above <= below ? room : -room,
        room > 0 ? tail : 1 - tail,
        Math.min(above, below) > estimate.margin(alpha));
  }
}
