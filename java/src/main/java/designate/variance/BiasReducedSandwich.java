package designate.variance;

import designate.estimate.Grouping;
import designate.estimate.Projection;
import designate.numeric.Vectors;
import designate.parallel.Progress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;

/**
 * CR2 with Satterthwaite's df (Bell and McCaffrey 2002; Pustejovsky and Tipton 2018), under the
 * identity working model. It costs O(m v^3), whatever the sizes of the clusters.
 */
final class BiasReducedSandwich {
  private final ClusterRows rows;
  private final Projection projection;
  private final HatMatrix hat;

  BiasReducedSandwich(ClusterRows rows) {
    this.rows = rows;
    projection = rows.projection();
    hat = new HatMatrix(rows);
  }

  /** Prepares the variances of many blocks' effects. */
  BlockSandwiches forManyBlocks() {
    return new BlockSandwiches(rows, hat);
  }

  /** Returns the variances of estimates, which share each cluster's eigendecomposition. */
  List<Optional<Variance>> of(List<ClusterRows.Reach> estimates) {
    return of(estimates, false);
  }

  /** Does the same, with the jackknife's scores on CR2's df if those are asked for. */
  List<Optional<Variance>> of(List<ClusterRows.Reach> estimates, boolean jackknife) {
    List<Tally> tallies = new ArrayList<>();
    for (ClusterRows.Reach reach : estimates) {
      tallies.add(new Tally(reach));
    }
    Grouping partition = projection.sweep().groups();
    int end = tallies.get(tallies.size() - 1).to;
    for (int position = tallies.get(0).from; position < end; position++) {
      Progress.report(Progress.Stage.STANDARD_ERRORS, position, end);
      int cluster = partition.clusterAt(position);
      ClusterAdjustment adjustment = new ClusterAdjustment(rows, hat, cluster);
      for (Tally tally : tallies) {
        if (cluster >= tally.from && cluster < tally.to) {
          tally.sums.moveTo(projection.poolOf(cluster), partition.of(cluster));
          tally.add(cluster, adjustment, jackknife);
        }
      }
    }
    List<Optional<Variance>> variances = new ArrayList<>();
    for (Tally tally : tallies) {
      variances.add(tally.variance());
    }
    return variances;
  }

  /** One estimate's running results. */
  private final class Tally {
    private final int from;
    private final int to;
    private final IntFunction<double[]> coefficients;
    private final double[] scores;
    private final Satterthwaite sums = new Satterthwaite(hat.size() - 1);
    private double workingVariance;

    Tally(ClusterRows.Reach reach) {
      from = reach.from();
      to = reach.to();
      coefficients = reach.coefficients();
      scores = new double[to - from];
    }

    void add(int cluster, ClusterAdjustment adjustment, boolean jackknife) {
      ClusterAdjustment.Part part = adjustment.part(coefficients.apply(cluster));
      double[] links = part.links();
      scores[cluster - from] = jackknife ? adjustment.jackknifeScore(part) : part.score();
      sums.add(
          1,
          Vectors.dot(part.seen(), part.seen()),
          new double[] {links[0], links[1]},
          new double[] {links[1], links[0]},
          Arrays.copyOfRange(links, 2, links.length));
      workingVariance += Vectors.dot(part.coefficients(), part.coefficients());
    }

    Optional<Variance> variance() {
      return Variance.ifSeen(from, scores, sums.df(), sums.trace() / workingVariance);
    }
  }
}
