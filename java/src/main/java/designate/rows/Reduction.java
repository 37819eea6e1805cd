package designate.rows;

import designate.design.SamplePlan;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.moments.MomentAccumulator;
import designate.moments.RowSelection;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/**
 * Reduces one measure's usable rows to their clusters' moments. The matrices of within-cluster
 * cross-products are dealt to the jobs in turn, so with two arms each job often has one arm.
 */
final class Reduction implements MomentPass {
  private final int measure;
  private final int[] clusterOfGroup;
  private final List<CovariateColumns.Category> categories;
  // The columns that are not indicators of those categories, without and with the outcomes.
  private final int[] denseCovariates;
  private final int[] denseColumns;
  private final List<Job> jobs;

  Reduction(RowLayout layout, int measure, SamplePlan plan, int jobCount) {
    this.measure = measure;
    clusterOfGroup = plan.clustersByGroup();
    categories = layout.covariates().categories();
    int outcomes = layout.measures()[measure].length;
    int[] indicators = CategorySums.columnsOf(categories);
    denseColumns =
        IntStream.range(0, layout.covariates().count() + outcomes)
            .filter(c -> Arrays.binarySearch(indicators, c) < 0)
            .toArray();
    denseCovariates = Arrays.copyOf(denseColumns, denseColumns.length - outcomes);
    int[] matrixOf = plan.slice();
    int[] byMatrix = Vectors.order(matrixOf);
    jobs =
        IntStream.range(0, jobCount)
            .mapToObj(job -> Arrays.stream(byMatrix).filter(j -> matrixOf[j] % jobCount == job))
            .map(clusters -> new Job(plan, clusters.toArray(), j -> matrixOf[j] / jobCount))
            .toList();
  }

  @Override
  public int width() {
    return denseCovariates.length;
  }

  @Override
  public void add(int job, Rows rows) {
    jobs.get(job).add(rows);
  }

  @Override
  public ClusterMoments finish(SamplePlan plan) {
    List<ClusterMoments> parts = jobs.stream().map(Job::finish).toList();
    ClusterMoments first = parts.get(0);
    double[][] means = new double[first.columns()][];
    Arrays.setAll(means, c -> joined(parts, part -> part.means()[c]));
    double[][] within = new double[plan.sliceFirsts().length][];
    Arrays.setAll(within, m -> parts.get(m % parts.size()).within()[m / parts.size()]);
    Clusters clusters =
        new Clusters(
            plan.clustersPerBlock(),
            joined(parts, part -> part.clusters().sizes()),
            joined(parts, part -> part.clusters().weights()));
    return new ClusterMoments(
        clusters.withEffectiveSizes(joined(parts, part -> part.clusters().effectiveSizes())),
        first.covariates(),
        first.origin(),
        means,
        within,
        joined(parts, ClusterMoments::outcomeSquares),
        null);
  }

  // Puts a figure that each job has for its own clusters into the plan's order.
  private double[] joined(List<ClusterMoments> parts, Function<ClusterMoments, double[]> figure) {
    double[] all = new double[jobs.stream().mapToInt(job -> job.clusters.length).sum()];
    for (int job = 0; job < jobs.size(); job++) {
      int[] clusters = jobs.get(job).clusters;
      double[] values = figure.apply(parts.get(job));
      for (int j = 0; j < clusters.length; j++) {
        all[clusters[j]] = values[j];
      }
    }
    return all;
  }

  /** The sums of some of the plan's clusters. It numbers them, and their matrices, from 0. */
  private final class Job {
    private final int[] clusters;
    private final int[] matrixOf;
    private final Routes routes;
    private final MomentAccumulator accumulator;
    private final @Nullable CategorySums levels;
    private boolean hasOrigin;

    Job(SamplePlan plan, int[] clusters, IntUnaryOperator matrix) {
      this.clusters = clusters;
      matrixOf = Arrays.stream(clusters).map(matrix).toArray();
      routes = new Routes(plan, clusters, MathArrays.natural(clusters.length));
      accumulator = new MomentAccumulator(width(), denseColumns.length - width());
      accumulator.reserve(clusters.length);
      levels =
          categories.isEmpty() ? null : new CategorySums(categories, denseColumns, clusters.length);
    }

    void add(Rows rows) {
      double[][] values = rows.withOutcomes(denseCovariates, measure);
      // All jobs measure from the table's first usable row, even if it is not theirs.
      for (int i = 0; !hasOrigin && i < rows.range().rows(); i++) {
        int group = rows.groups()[i];
        hasOrigin = rows.fates(measure)[i] == Rows.USED && group >= 0 && clusterOfGroup[group] >= 0;
        if (hasOrigin) {
          accumulator.measureFrom(i, values);
        }
      }
      RowSelection selection = routes.select(rows, measure);
      ObjIntConsumer<RowSelection> sum =
          (chosen, matrix) -> {
            accumulator.addTo(matrix, chosen, values);
            if (levels != null) {
              levels.add(matrix, chosen, rows.range(), values, accumulator);
            }
          };
      if (selection.count() > 0 && matrixOf[matrixOf.length - 1] == 0) {
        sum.accept(selection, 0);
      } else {
        selection.forEachClass(matrixOf, sum);
      }
    }

    ClusterMoments finish() {
      ClusterMoments dense = accumulator.finish(clusters.length);
      return levels == null ? dense : levels.merge(dense, matrixOf);
    }
  }
}
