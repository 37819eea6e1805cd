package designate.diagnostics;

import designate.design.Comparison;
import designate.design.Sample;
import designate.estimate.Assignment;
import designate.inference.Analysis;
import designate.inference.Estimate;
import designate.inference.FewEvents;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.moments.HajekWeights;
import designate.moments.Spread;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;

/**
 * A covariate, or one level of it, on the rows that have it. The moments hold imputed columns and
 * omit a factor's first level, but both can be undone, since they are linear in the columns.
 *
 * @param columns its column; or for an omitted level, those of the factor's other levels
 * @param omitted whether it is the level that has no column
 * @param missing the column that marks the rows without it, or -1
 * @param fills the value that those rows were given in each of the roster's blocks, or in all
 */
public record BaselineVariable(int[] columns, boolean omitted, int missing, double[] fills) {
  private static final double ROUNDING = 1e-12;

  /**
   * Two arms compared.
   *
   * @param difference the treated less the control mean, under the trial's design
   * @param means those two means, the control's first
   * @param standardized the difference over the persons' pooled standard deviation
   * @param effectSize the Clearinghouse's measure: the same, or Cox's index for a binary variable
   */
  public record Compared(
      Estimate difference, double[] means, double standardized, double effectSize) {
    /** The result where too few clusters have the variable. */
    public static final Compared UNKNOWN =
        new Compared(
            new Estimate(Double.NaN, Double.NaN, Double.NaN),
            Vectors.filled(2, Double.NaN),
            Double.NaN,
            Double.NaN);
  }

  /** Compares two arms, with the weights of the impact estimate. */
  public Compared compare(Comparison comparison, Options options) {
    Sample sample = comparison.sample();
    ClusterMoments all = sample.moments();
    double[] observed = observedShares(all);
    double[] filled = filled(sample);
    Sample own =
        Sample.ofMeans(
            sample.ownRoster(),
            Vectors.product(all.clusters().weights(), observed),
            observedMeans(all, observed, filled),
            sample.estimand());
    if (!options.isFirstEdition()) {
      own =
          own.withClusters(
              own.moments().clusters().with(withGapsPutBack(all.clusters(), own.units())));
    }
    ClusterMoments both = comparison.moments(options);
    Assignment arms = comparison.assignment(both);
    double[] filledInBoth = Vectors.gather(filled, comparison.chosen());
    Spread control = spread(both, filledInBoth, both.within()[0], j -> arms.arm(j) == 0);
    Spread treated =
        spread(both, filledInBoth, new double[both.within()[0].length], j -> arms.arm(j) == 1);
    double reach = reach(sample);
    double pooled = control.pooledDeviation(treated);
    double deviation = isRounding(pooled, reach) ? 0 : pooled;

    Comparison same = new Comparison(own, comparison.treated(), comparison.control());
    ClusterMoments means = same.moments(options);
    // The persons' spread tells the analysis what is rounding noise among the cluster means.
    double size = deviation > reach ? deviation : reach;
    means.within()[0][0] = size * size * means.clusters().totalWeight();
    Spread everyone = spread(both, filledInBoth, both.within()[0], j -> true);
    double lower = Math.floor(everyone.mean());
    double[] persons = {control.persons(), treated.persons()};
    double[] events = {
      (control.mean() - lower) * persons[0], (treated.mean() - lower) * persons[1]
    };
    FewEvents few = isBinary(everyone) ? FewEvents.among(events, persons) : FewEvents.NONE;
    Analysis analysis = new Analysis(means, same.assignment(means), options, few);
    double difference = analysis.estimate().value();
    double[] armMeans =
        Arrays.stream(analysis.armMeans())
            .map(mean -> mean + origin(all))
            .map(mean -> Math.abs(mean) <= ROUNDING * Math.abs(origin(all)) ? 0 : mean)
            .toArray();
    double standardized = difference == 0 ? 0 : difference / deviation;
    return new Compared(
        analysis.estimate(),
        armMeans,
        standardized,
        difference != 0 && isBinary(everyone)
            ? Clearinghouse.coxIndex(armMeans[0] - lower, armMeans[1] - lower)
            : standardized);
  }

  // Among whole numbers, only two neighbours, such as 0 and 1 or 1 and 2, vary this little.
  private static boolean isBinary(Spread spread) {
    double share = spread.mean() - Math.floor(spread.mean());
    return Math.abs(spread.squares() / spread.weight() / (share * (1 - share)) - 1) < 1e-7;
  }

  /**
   * Returns one arm's persons who have the variable, in the blocks of some comparisons. With
   * weights that vary within clusters, their number is estimated from their share of the weight.
   */
  public Spread inArm(Sample sample, int arm, IntPredicate blocks) {
    Spread own =
        spread(
            sample.moments(),
            filled(sample),
            sample.within(arm, blocks),
            j -> sample.arm(j) == arm && blocks.test(sample.block(j)));
    return isRounding(own.deviation(), reach(sample)) ? own.shifted(0, -own.squares()) : own;
  }

  // The rows that lack the variable are lost to its comparison, as those with no outcome are.
  private static HajekWeights withGapsPutBack(Clusters all, int[] kept) {
    double[] weights = all.hajek().weights().length > 0 ? all.hajek().weights() : all.weights();
    return new HajekWeights(Vectors.gather(weights, kept), all.hajek().finding());
  }

  // The size of the terms that cancel when the imputation or the omission is undone.
  private double reach(Sample sample) {
    if (omitted || missing < 0) {
      return omitted ? 1 : 0;
    }
    double[] filled = filled(sample);
    double[] means = observedMeans(sample.moments(), observedShares(sample.moments()), filled);
    return MathArrays.distanceInf(means, filled);
  }

  // Each cluster's fill, less the origin.
  private double[] filled(Sample sample) {
    double[] filled = new double[sample.units().length];
    Arrays.setAll(
        filled, j -> fills[fills.length == 1 ? 0 : sample.block(j)] - origin(sample.moments()));
    return filled;
  }

  private static boolean isRounding(double deviation, double reach) {
    return deviation * deviation <= ROUNDING * reach * reach;
  }

  private Spread spread(
      ClusterMoments moments, double[] filled, double[] within, IntPredicate chosen) {
    Clusters clusters = moments.clusters();
    double[] observed = observedShares(moments);
    double[] means = observedMeans(moments, observed, filled);
    // Rows that were filled in added their distance from the others to the within squares.
    double[] excess = new double[means.length];
    for (int j = 0; missing >= 0 && j < excess.length; j++) {
      excess[j] =
          -clusters.weights()[j]
              * observed[j]
              * (1 - observed[j])
              * Math.pow(means[j] - filled[j], 2);
    }
    double squares = 0;
    for (int row : terms()) {
      for (int column : terms()) {
        squares += within[row * moments.columns() + column];
      }
    }
    return Spread.of(
        Vectors.product(clusters.sizes(), observed),
        Vectors.product(clusters.weights(), observed),
        means,
        excess,
        2,
        j -> chosen.test(j) ? 1 : 0)[1]
        .shifted(origin(moments), squares);
  }

  // The columns that add up to the variable, or to one less it.
  private int[] terms() {
    return omitted && missing >= 0
        ? IntStream.concat(Arrays.stream(columns), IntStream.of(missing)).toArray()
        : columns;
  }

  private double origin(ClusterMoments moments) {
    return omitted ? 0 : moments.origin()[columns[0]];
  }

  private double[] observedShares(ClusterMoments moments) {
    return rest(moments, missing < 0 ? new int[0] : new int[] {missing});
  }

  // One less the sum of some indicators, for each cluster.
  private static double[] rest(ClusterMoments moments, int[] indicators) {
    double[] shares = Vectors.filled(moments.clusters().count(), 1);
    for (int j = 0; j < shares.length; j++) {
      for (int column : indicators) {
        shares[j] -= moments.origin()[column] + moments.means()[column][j];
      }
      shares[j] = shares[j] < ROUNDING ? 0 : shares[j];
    }
    return shares;
  }

  private double[] observedMeans(ClusterMoments moments, double[] observed, double[] filled) {
    double[] means = omitted ? rest(moments, terms()) : moments.means()[columns[0]].clone();
    for (int j = 0; missing >= 0 && j < means.length; j++) {
      means[j] = observed[j] > 0 ? filled[j] + (means[j] - filled[j]) / observed[j] : filled[j];
    }
    return means;
  }
}
