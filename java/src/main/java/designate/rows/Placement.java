package designate.rows;

import designate.design.SamplePlan;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Vectors;
import org.apache.commons.math3.util.MathArrays;

/** Where each row is a cluster, its values are the means, and need only be put in their places. */
final class Placement implements MomentPass {
  private final int measure;
  private final int covariates;
  private final int[] clusterOf;
  private final int[][] covariatesOfJob;
  private final double[] origin;
  private final double[][] means;
  private final double[] weights;
  private final int firstRow;
  private boolean weighted;

  /** Prepares for some jobs, which take the columns in turn. */
  Placement(RowLayout layout, int measure, SamplePlan plan, int jobs) {
    this.measure = measure;
    covariates = layout.covariates().count();
    clusterOf = plan.clustersByGroup();
    covariatesOfJob = new int[jobs][];
    for (int job = 0; job < jobs; job++) {
      covariatesOfJob[job] = MathArrays.sequence((covariates - job + jobs - 1) / jobs, job, jobs);
    }
    origin = new double[covariates + layout.measures()[measure].length];
    weights = plan.scales();
    means = new double[origin.length][weights.length];
    weighted = plan.isRescaled();
    int row = 0;
    while (row < clusterOf.length && clusterOf[row] < 0) {
      row++;
    }
    firstRow = row;
  }

  @Override
  public int width() {
    return covariatesOfJob[0].length;
  }

  @Override
  public void add(int job, Rows rows) {
    int first = rows.range().first();
    int[] own = covariatesOfJob[job];
    for (int c = 0; c < own.length; c++) {
      place(rows.covariates(own)[c], first, own[c]);
    }
    if (job == covariatesOfJob.length - 1) {
      for (int c = covariates; c < origin.length; c++) {
        place(rows.outcome(measure, c - covariates), first, c);
      }
      if (rows.isWeighted()) {
        weighted = true;
        weigh(rows.weights(), first);
      }
    }
  }

  private void weigh(double[] given, int first) {
    for (int i = 0; i < given.length; i++) {
      if (clusterOf[first + i] >= 0) {
        weights[clusterOf[first + i]] *= given[i];
      }
    }
  }

  private void place(double[] values, int first, int column) {
    if (firstRow >= first && firstRow < first + values.length) {
      origin[column] = values[firstRow - first];
    }
    double[] target = means[column];
    double shift = origin[column];
    for (int i = 0; i < values.length; i++) {
      int cluster = clusterOf[first + i];
      if (cluster >= 0) {
        target[cluster] = values[i] - shift;
      }
    }
    for (int i = 0; i < values.length; i++) {
      if (!Double.isFinite(values[i])) {
        DesignException.throwIf(clusterOf[first + i] >= 0, Problem.INVALID_VALUE);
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
