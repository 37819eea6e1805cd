package designate.variance;

import designate.estimate.Grouping;
import designate.estimate.Regression;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;

/**
 * CR2 with Satterthwaite's df (Bell and McCaffrey 2002; Pustejovsky and Tipton 2018), under the
 * identity working model. It costs O(m v^3), whatever the sizes of the clusters.
 */
final class BiasReducedSandwich {
  private static final double NOTHING_SEEN = 1e-9;

  private final ClusterRows rows;
  private final Regression regression;
  private final HatMatrix hat;

  BiasReducedSandwich(ClusterRows rows) {
    this.rows = rows;
    regression = rows.regression();
    hat = new HatMatrix(rows);
  }

  /** Returns the variances of estimates, which share each cluster's eigendecomposition. */
  List<Optional<Variance>> of(List<ClusterRows.Reach> estimates) {
    List<Tally> tallies = new ArrayList<>();
    for (ClusterRows.Reach reach : estimates) {
      tallies.add(new Tally(reach));
    }
    Grouping partition = regression.sweep().groups();
    int end = tallies.get(tallies.size() - 1).to;
    for (int position = tallies.get(0).from; position < end; position++) {
      int cluster = partition.clusterAt(position);
      ClusterAdjustment adjustment = new ClusterAdjustment(rows, hat, cluster);
      for (Tally tally : tallies) {
        if (cluster >= tally.from && cluster < tally.to) {
          tally.sums.moveTo(regression.poolOf(cluster), partition.of(cluster));
          tally.add(cluster, adjustment);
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

    void add(int cluster, ClusterAdjustment adjustment) {
      double[] t = coefficients.apply(cluster);
      scores[cluster - from] = adjustment.score(t, sums);
      workingVariance += adjustment.workingVariance(t);
    }

    Optional<Variance> variance() {
      double seen = sums.trace() / workingVariance;
      return seen > NOTHING_SEEN
          ? Optional.of(new Variance(from, scores, sums.df(), Math.max(0, 1 - seen)))
          : Optional.empty();
    }
  }
}
