package designate.bridge;

import designate.moments.ClusterMoments;
import designate.moments.ClusterProducts;
import designate.moments.Clusters;
import designate.moments.Estimand;
import designate.moments.MomentAccumulator;
import designate.moments.RowSelection;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one estimate, on their way to its moments and then, if asked, its cluster products.
 */
final class Sample {
  private final int measure;
  private final int[] groups;
  private final int[] clustersPerBlock;
  private final double[] scales;
  private final ClusterProducts.@Nullable Powers powers;
  private final RowSelection selection = new RowSelection();
  private @Nullable MomentAccumulator accumulator;
  private @Nullable ClusterMoments moments;
  private @Nullable ClusterProducts products;

  Sample(Message sample, Message plan, RowLayout layout, Census census) {
    measure = sample.integer("measure");
    groups = sample.integers("groups");
    clustersPerBlock = sample.integers("clusters_per_block");
    Clusters clusters = census.clusters(measure, groups, clustersPerBlock);
    scales = plan.choice("estimand", Estimand.class).scales(clusters);
    // With one row in each cluster, the means are the rows.
    boolean needsProducts =
        plan.has("powers") && (clusters.persons() > clusters.count() || plan.flag("always"));
    powers = needsProducts ? plan.choice("powers", ClusterProducts.Powers.class) : null;
    moments = census.takeMoments(groups, clusters).orElse(null);
    if (moments == null) {
      int covariates = layout.covariates();
      accumulator =
          plan.flag("by_block")
              ? MomentAccumulator.byBlock(covariates, layout.outcomes(measure), clusters)
              : new MomentAccumulator(covariates, layout.outcomes(measure));
    } else {
      startProducts(moments);
    }
  }

  private void startProducts(ClusterMoments known) {
    products =
        powers == null ? null : ClusterProducts.empty(groups.length, known.columns(), powers);
  }

  int measure() {
    return measure;
  }

  /** Returns the group of each of the sample's clusters. */
  int[] groups() {
    return groups;
  }

  boolean needsRows() {
    return accumulator != null || products != null;
  }

  void select(int row, int cluster, double weight) {
    selection.add(row, cluster, weight * scales[cluster]);
  }

  void addSelected(double[][] columns) {
    if (accumulator != null) {
      accumulator.add(selection, columns);
    } else if (products != null) {
      products.add(moments(), selection, columns);
    }
    selection.clear();
  }

  void endPass() {
    if (accumulator != null) {
      moments = accumulator.finish(clustersPerBlock);
      accumulator = null;
      startProducts(moments);
    } else if (products != null) {
      moments = moments().withProducts(products);
      products = null;
    }
  }

  ClusterMoments moments() {
    return Objects.requireNonNull(moments);
  }
}
