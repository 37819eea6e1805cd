package designate.rows;

import designate.design.SamplePlan;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Vectors;
import designate.sharing.SharedLoops;
import org.apache.commons.math3.util.MathArrays;

/** Where each row is a cluster, its values are the means, and need only be put in their places. */
final class Placement implements MomentPass {
  private final int measure;
  private final int covariates;
  private final int[] clusterOf;
  private final double[] origin;
  private final double[][] means;
  private final double[] weights;
  private final int lanes;
  private final boolean[] started;
  private boolean weighted;

  Placement(RowLayout layout, int measure, SamplePlan plan, int lanes) {
    this.lanes = lanes;
    started = new boolean[lanes];
    this.measure = measure;
    covariates = layout.covariates().count();
    clusterOf = plan.clustersByGroup();
    origin = new double[covariates + layout.measures()[measure].length];
    double[][] columns = new double[origin.length][];
    SharedLoops.each(columns.length, c -> columns[c] = new double[plan.groups().length]);
    means = columns;
    weights = plan.scales();
    weighted = plan.isRescaled();
  }

  @Override
  public int[] columns() {
    return MathArrays.natural(covariates);
  }

  @Override
  public void add(int lane, Rows rows, byte[] fates, double[][] given) {
    double[][] values = rows.withOutcomes(given, measure);
    int first = rows.chunk().first();
    for (int i = 0; !started[lane] && i < fates.length; i++) {
      started[lane] = clusterOf[first + i] >= 0;
      for (int c = lane; started[lane] && c < origin.length; c += lanes) {
        origin[c] = values[c][i];
      }
    }
    if (rows.isWeighted() && lane == lanes - 1) {
      weighted = true;
      weigh(rows.weights(), first);
    }
    // The lanes take the columns in turn.
    for (int c = lane; c < origin.length; c += lanes) {
      place(values[c], first, origin[c], means[c]);
    }
  }

  private void weigh(double[] given, int first) {
    for (int i = 0; i < given.length; i++) {
      if (clusterOf[first + i] >= 0) {
        weights[clusterOf[first + i]] *= given[i];
      }
    }
  }

  private void place(double[] values, int first, double shift, double[] target) {
    for (int i = 0; i < values.length; i++) {
      int cluster = clusterOf[first + i];
      if (cluster >= 0) {
        target[cluster] = values[i] - shift;
        DesignException.throwIf(!Double.isFinite(values[i]), Problem.INVALID_VALUE);
      }
    }
  }

  @Override
  public ClusterMoments finish(SamplePlan plan) {
    int count = weights.length;
    return new ClusterMoments(
        new Clusters(
            plan.clustersPerBlock(), weighted ? Vectors.filled(count, 1) : weights, weights),
        covariates,
        origin,
        means,
        new double[plan.sliceFirsts().length][origin.length * origin.length],
        new double[count],
        null);
  }
}
