package designate.description;

import designate.estimate.Assignment;
import designate.moments.Clusters;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * One block of a comparison.
 *
 * @param persons its persons
 * @param treated its treated clusters
 * @param control its control clusters
 * @param share its share of the weight
 */
public record BlockSummary(double persons, int treated, int control, double share) {
  /** Summarizes the first so many blocks. */
  public static List<BlockSummary> of(Clusters clusters, Assignment assignment, int blocks) {
    return IntStream.range(0, blocks)
        .mapToObj(
            b ->
                new BlockSummary(
                    StatUtils.sum(clusters.sizes(), clusters.start(b), clusters.countIn(b)),
                    assignment.withMembers(2 * b + 1),
                    assignment.withMembers(2 * b),
                    clusters.blockShare(b)))
        .toList();
  }
}
