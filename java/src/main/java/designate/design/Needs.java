package designate.design;

import designate.inference.Options;
import designate.moments.ClusterProducts;
import designate.moments.Clusters;
import designate.moments.Estimand;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an analysis needs of a table.
 *
 * @param nest whether each block numbers its own clusters
 * @param estimand how the weights are rescaled
 * @param byBlock whether each block needs its own within matrix
 * @param powers each cluster's own cross-products, or null for none
 * @param productsOfRows whether those are needed even where each cluster is one row
 * @param options those of the analysis, which decide whether the Hajek model could be used
 */
public record Needs(
    boolean nest,
    Estimand estimand,
    boolean byBlock,
    ClusterProducts.@Nullable Powers powers,
    boolean productsOfRows,
    Options options) {

  /** Returns the plan of each measure of a design. */
  public List<SamplePlan> plans(Design design) {
    List<SamplePlan> plans = new ArrayList<>();
    for (int measure = 0; measure < design.census().counts().size(); measure++) {
      plans.add(new SamplePlan(design, measure, this));
    }
    return plans;
  }

  /** Returns whether some moments need their clusters' products. */
  public boolean productsOf(Clusters clusters) {
    return powers != null && (productsOfRows || clusters.persons() > clusters.count());
  }
}
