package designate.rows;

import designate.design.SamplePlan;
import designate.moments.ClusterMoments;
import designate.moments.ClusterProducts;
import designate.moments.RowSelection;
import org.apache.commons.math3.util.MathArrays;

/** Adds each cluster's own cross-products to moments that an earlier pass made. */
final class ProductPass implements MomentPass {
  private final int measure;
  private final ClusterMoments moments;
  private final PlanRoutes routes;
  private final ClusterProducts products;
  private final RowSelection selection = new RowSelection();

  ProductPass(
      int measure, ClusterMoments moments, PlanRoutes routes, ClusterProducts.Powers powers) {
    this.measure = measure;
    this.moments = moments;
    this.routes = routes;
    products = ClusterProducts.empty(moments.clusters().count(), moments.columns(), powers);
  }

  @Override
  public int[] columns() {
    return MathArrays.natural(moments.covariates());
  }

  @Override
  public void add(Rows rows, byte[] fates, double[][] covariates) {
    int[] groups = rows.groups();
    for (int i = 0; i < groups.length; i++) {
      if (groups[i] >= 0 && fates[i] == Rows.USED && routes.clusters()[groups[i]] >= 0) {
        rows.select(selection, i, routes.clusters()[groups[i]], routes.scales()[groups[i]]);
      }
    }
    products.add(moments, selection, rows.withOutcomes(covariates, measure));
    selection.clear();
  }

  @Override
  public ClusterMoments finish(SamplePlan plan) {
    return moments.withProducts(products);
  }
}
