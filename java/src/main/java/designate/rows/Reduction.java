package designate.rows;

import designate.design.SamplePlan;
import designate.moments.ClusterMoments;
import designate.moments.MomentAccumulator;
import designate.moments.RowSelection;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reduces one measure's usable rows to their groups' moments. */
final class Reduction implements MomentPass {
  /** Where each group's rows go. It may grow during a pass. */
  interface Routes {
    /** Returns each group's within matrix, or -1 to pass its rows by. */
    int[] slices();

    /** Returns the factor for each group's weights, or nothing if all are 1. */
    double[] scales();
  }

  private static final int ROWS_FOR_SLICE = 480;

  private final int measure;
  private final Routes routes;
  private final int[] dense;
  private final int[] places;
  private final MomentAccumulator accumulator;
  private final @Nullable CategorySums categories;
  private RowSelection[] selections = {};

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
    double[][] values = rows.withOutcomes(covariates, measure);
    int[] slices = routes.slices();
    // Each slice reads its rows from the same stretch of the chunk, which stays in the cache.
    int stretch = ROWS_FOR_SLICE * Math.max(2, selections.length);
    for (int from = 0; from < fates.length; from += stretch) {
      select(rows, fates, slices, from, Math.min(fates.length, from + stretch));
      addSelected(rows, values);
    }
  }

  private void select(Rows rows, byte[] fates, int[] slices, int from, int to) {
    int[] groups = rows.groups();
    double[] scales = routes.scales();
    for (int i = from; i < to; i++) {
      int group = groups[i];
      if (group >= 0 && fates[i] == Rows.USED && slices[group] >= 0) {
        if (slices[group] >= selections.length) {
          int known = selections.length;
          selections = Arrays.copyOf(selections, Math.max(slices[group] + 1, known + known / 2));
          Arrays.setAll(
              selections, slice -> slice < known ? selections[slice] : new RowSelection());
        }
        rows.select(selections[slices[group]], i, group, scales.length == 0 ? 1 : scales[group]);
      }
    }
  }

  private void addSelected(Rows rows, double[][] values) {
    for (int slice = 0; slice < selections.length; slice++) {
      RowSelection selection = selections[slice];
      if (selection.count() > 0) {
        accumulator.addTo(slice, selection, values);
        if (categories != null) {
          categories.add(slice, selection, rows.chunk(), values, accumulator);
        }
        selection.clear();
      }
    }
  }

  @Override
  public ClusterMoments finish(SamplePlan plan) {
    int[] slice = Vectors.gather(routes.slices(), plan.groups());
    ClusterMoments moments = accumulator.finish(plan.groups(), new int[] {slice.length});
    if (categories != null) {
      moments = categories.merge(moments, plan.groups(), slice, places);
    }
    double[][] matrices = moments.within();
    return new ClusterMoments(
        moments.clusters(),
        moments.covariates(),
        moments.origin(),
        moments.means(),
        Arrays.stream(plan.sliceFirsts())
            .mapToObj(j -> matrices[slice[j]])
            .toArray(double[][]::new),
        moments.outcomeSquares(),
        null);
  }
}
