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
  private final double[] origin;
  private final double[][] means;
  private final double[] weights;
  private boolean started;

  Placement(RowLayout layout, int measure, SamplePlan plan, int rows) {
    this.measure = measure;
    covariates = layout.covariates().count();
    clusterOf = PlanRoutes.clustersByGroup(plan, rows);
    origin = new double[covariates + layout.measures()[measure].length];
    means = new double[origin.length][plan.groups().length];
    weights = plan.scales();
  }

  @Override
  public int[] columns() {
    return MathArrays.natural(covariates);
  }

  @Override
  public void add(Rows rows, byte[] fates, double[][] given) {
    double[][] values = rows.withOutcomes(given, measure);
    int first = rows.chunk().first();
    for (int i = 0; i < fates.length; i++) {
      if (clusterOf[first + i] >= 0) {
        weights[clusterOf[first + i]] *= rows.weights()[i];
        for (int c = 0; !started && c < origin.length; c++) {
          origin[c] = values[c][i];
        }
        started = true;
      }
    }
    for (int c = 0; c < origin.length; c++) {
      place(values[c], first, origin[c], means[c]);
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
        new Clusters(new int[] {count}, Vectors.filled(count, 1), weights),
        covariates,
        origin,
        means,
        new double[plan.sliceFirsts().length][origin.length * origin.length],
        new double[count],
        null);
  }
}
