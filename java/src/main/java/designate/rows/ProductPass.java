package designate.rows;

import designate.design.SamplePlan;
import designate.moments.ClusterMoments;
import designate.moments.ClusterProducts;
import designate.moments.RowSelection;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;

/** Adds each cluster's own cross-products to moments that an earlier pass made. */
final class ProductPass implements MomentPass {
  private final int measure;
  private final ClusterMoments moments;
  private final Routes[] routes;
  private final ClusterProducts products;

  /** Prepares for some jobs, which take equal runs of the clusters. */
  ProductPass(
      int measure,
      ClusterMoments moments,
      SamplePlan plan,
      int jobs,
      ClusterProducts.Powers powers) {
    this.measure = measure;
    this.moments = moments;
    int count = moments.clusters().count();
    routes = new Routes[jobs];
    for (int job = 0; job < jobs; job++) {
      int[] own = IntStream.range(job * count / jobs, (job + 1) * count / jobs).toArray();
      routes[job] = new Routes(plan, own, own);
    }
    products = ClusterProducts.empty(count, moments.columns(), powers);
  }

  @Override
  public int width() {
    return moments.covariates();
  }

  @Override
  public void add(int job, Rows rows) {
    RowSelection selection = routes[job].select(rows, measure);
    products.add(moments, selection, rows.withOutcomes(MathArrays.natural(width()), measure));
  }

  @Override
  public ClusterMoments finish(SamplePlan plan) {
    return moments.withProducts(products);
  }
}
