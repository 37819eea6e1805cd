package designate.planning;

import designate.design.Sample;
import designate.moments.Clusters;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.periods.PeriodIcc;
import designate.periods.Timeline;
import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;

/**
 * The planning values that an earlier trial over time gives, without its covariates.
 *
 * @param size the persons in a cluster-period; with weights, as many as give the same variance
 * @param sizeVariation the coefficient of variation of the clusters' mean weights in a period
 * @param icc the ICC within a period
 * @param autocorrelation that between periods over that within one; NaN if it is unknown
 * @param deviation the outcome's standard deviation in a period of a block
 * @param meanSize the persons in a cluster-period, whatever their weights
 * @param clustersPerBlock the clusters in each block
 */
public record EarlierPeriods(
    double size,
    double sizeVariation,
    double icc,
    double autocorrelation,
    double deviation,
    double meanSize,
    int[] clustersPerBlock) {

  /** Reads all of a sample's periods. */
  public static EarlierPeriods of(Timeline timeline, Sample sample) {
    PeriodIcc icc = PeriodIcc.of(timeline, sample);
    DesignException.throwIf(Double.isNaN(icc.variance()), Problem.FITTED_EXACTLY);
    Clusters units = sample.moments().clusters();
    double[] totals = new double[timeline.clusters()];
    int[] periods = new int[totals.length];
    double sampling = 0;
    for (int u = 0; u < units.count(); u++) {
      double weight = units.weights()[u] * units.count() / units.totalWeight();
      int cluster = timeline.clusterOfUnit()[sample.units()[u]];
      totals[cluster] += weight;
      periods[cluster]++;
      sampling += weight * weight / units.effectiveSizes()[u];
    }
    int[] perBlock = new int[timeline.blocks()];
    int[] blocks = timeline.blockOfCluster();
    for (int j = 0; j < totals.length; j++) {
      totals[j] /= periods[j];
      perBlock[blocks[j]] += periods[j] > 0 ? 1 : 0;
    }
    double[] weights = Arrays.stream(totals).filter(Double::isFinite).toArray();
    double variation = Math.sqrt(StatUtils.variance(weights)) / StatUtils.mean(weights);
    return new EarlierPeriods(
        units.count() / sampling,
        variation < 1e-9 ? 0 : variation,
        icc.within(),
        icc.autocorrelation(),
        Math.sqrt(icc.variance()),
        units.persons() / units.count(),
        Arrays.stream(perBlock).filter(count -> count > 0).toArray());
  }

  /** Returns whether weights or the estimand make the planning size differ from the mean size. */
  public boolean weightsChangeSize() {
    return Math.abs(size / meanSize - 1) > 1e-6;
  }
}
