package designate.description;

import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;

/**
 * The sizes of some clusters.
 *
 * @param clusters their number
 * @param persons their total size
 * @param min the least size
 * @param median the median size
 * @param mean the mean size
 * @param max the greatest size
 * @param cv the sizes' coefficient of variation
 */
public record ClusterSizes(
    int clusters, double persons, double min, double median, double mean, double max, double cv) {
  /** Summarizes the sizes of the clusters that have anyone. */
  public static ClusterSizes of(double[] all) {
    double[] sizes = Arrays.stream(all).filter(size -> size > 0).toArray();
    double mean = StatUtils.mean(sizes);
    return new ClusterSizes(
        sizes.length,
        StatUtils.sum(sizes),
        StatUtils.min(sizes),
        StatUtils.percentile(sizes, 50),
        mean,
        StatUtils.max(sizes),
        Math.sqrt(StatUtils.variance(sizes)) / mean);
  }
}
