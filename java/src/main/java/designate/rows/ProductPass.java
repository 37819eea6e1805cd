package designate.rows;

import designate.design.SamplePlan;
import designate.moments.ClusterMoments;
import designate.moments.ClusterProducts;
import designate.moments.RowSelection;
import java.util.Arrays;
import org.apache.commons.math3.util.MathArrays;

/** Adds each cluster's own cross-products to moments that an earlier pass made. */
final class ProductPass implements MomentPass {
  private final int measure;
  private final ClusterMoments moments;
  private final Routes routes;
  private final Picks[] byLane;
  private final ClusterProducts products;

  ProductPass(
      int measure,
      ClusterMoments moments,
      Routes routes,
      int lanes,
      ClusterProducts.Powers powers) {
    byLane = new Picks[lanes];
    Arrays.setAll(byLane, lane -> new Picks(routes, lanes, lane));
    this.measure = measure;
    this.moments = moments;
    this.routes = routes;
    products = ClusterProducts.empty(moments.clusters().count(), moments.columns(), powers);
  }

  @Override
  public int width() {
    return moments.covariates();
  }

  @Override
  public void add(int lane, Rows rows) {
    Picks picks = byLane[lane];
    RowSelection selection = new RowSelection();
    int count = picks.pick(rows, rows.fates(measure), routes, 0, rows.chunk().rows());
    picks.select(0, count, rows, routes, selection);
    products.add(moments, selection, rows.withOutcomes(MathArrays.natural(width()), measure));
  }

  @Override
  public ClusterMoments finish(SamplePlan plan) {
    return moments.withProducts(products);
  }
}
