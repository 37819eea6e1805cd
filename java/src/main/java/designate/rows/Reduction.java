package designate.rows;

import designate.design.SamplePlan;
import designate.moments.ClusterMoments;
import designate.moments.MomentAccumulator;
import designate.moments.RowSelection;
import designate.numeric.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reduces one measure's usable rows to their groups' moments. */
final class Reduction implements MomentPass {
  /** Where each group's rows go. It may grow during a pass. */
  interface Routes {
    /** Returns each group's within matrix, or -1 to pass its rows by. */
    int[] pools();

    /** Returns the factor for each group's weights, or nothing if all are 1. */
    double[] scales();
  }

  private final int measure;
  private final Routes routes;
  private final int[] dense;
  private final int[] places;
  private final MomentAccumulator accumulator;
  private final @Nullable CategorySums categories;
  private final List<RowSelection> selections = new ArrayList<>();

  Reduction(RowLayout layout, int measure, Routes routes) {
    this.measure = measure;
    this.routes = routes;
    int count = layout.covariates().count();
    int outcomes = layout.measures()[measure].length;
    List<CovariateColumns.Category> many = layout.covariates().categories();
    int[] sparse = CategorySums.columnsOf(many);
    places =
        IntStream.range(0, count + outcomes)
            .filter(c -> Arrays.binarySearch(sparse, c) < 0)
            .toArray();
    dense = Arrays.copyOf(places, places.length - outcomes);
    accumulator = new MomentAccumulator(dense.length, outcomes);
    categories = many.isEmpty() ? null : new CategorySums(many, places.length);
  }

  @Override
  public int[] columns() {
    return dense;
  }

  @Override
  public void add(Rows rows, byte[] fates, double[][] covariates) {
    int[] groups = rows.groups();
    int[] pools = routes.pools();
    double[] scales = routes.scales();
    for (int i = 0; i < groups.length; i++) {
      int group = groups[i];
      if (group >= 0 && fates[i] == Rows.USED && pools[group] >= 0) {
        while (selections.size() <= pools[group]) {
          selections.add(new RowSelection());
        }
        rows.select(selections.get(pools[group]), i, group, scales.length == 0 ? 1 : scales[group]);
      }
    }
    double[][] values = rows.withOutcomes(covariates, measure);
    for (int pool = 0; pool < selections.size(); pool++) {
      RowSelection selection = selections.get(pool);
      if (selection.count() > 0) {
        accumulator.addTo(pool, selection, values);
        if (categories != null) {
          categories.add(pool, selection, rows.chunk(), values, accumulator);
        }
        selection.clear();
      }
    }
  }

  @Override
  public ClusterMoments finish(SamplePlan plan) {
    int[] pool = Vectors.gather(routes.pools(), plan.groups());
    ClusterMoments moments = accumulator.finish(plan.groups(), new int[] {pool.length});
    if (categories != null) {
      moments = categories.merge(moments, plan.groups(), pool, places);
    }
    double[][] pooled = moments.within();
    return new ClusterMoments(
        moments.clusters(),
        moments.covariates(),
        moments.origin(),
        moments.means(),
        Arrays.stream(plan.partFirsts()).mapToObj(j -> pooled[pool[j]]).toArray(double[][]::new),
        moments.outcomeSquares(),
        null);
  }
}
