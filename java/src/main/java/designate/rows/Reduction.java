package designate.rows;

import designate.design.SamplePlan;
import designate.moments.ClusterMoments;
import designate.moments.MomentAccumulator;
import designate.moments.RowSelection;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reduces one measure's usable rows to their clusters' moments. Each lane has its own clusters. */
final class Reduction implements MomentPass {
  private static final int ROWS_FOR_SLICE = 480;

  private final int measure;
  private final int[] dense;
  private final int[] places;
  private final Lane[] byLane;
  private final @Nullable CategorySums categories;
  private Routes routes;

  Reduction(RowLayout layout, int measure, Routes routes, int lanes) {
    this.measure = measure;
    this.routes = routes;
    int count = layout.covariates().count();
    int outcomes = layout.measures()[measure].length;
    List<CovariateColumns.Category> many = layout.covariates().categories();
    int[] sparse = CategorySums.columnsOf(many);
    places = new int[count + outcomes - sparse.length];
    int next = 0;
    for (int c = 0; c < count + outcomes; c++) {
      if (Arrays.binarySearch(sparse, c) < 0) {
        places[next++] = c;
      }
    }
    dense = Arrays.copyOf(places, places.length - outcomes);
    int clusters = routes.slices().length;
    categories = many.isEmpty() ? null : new CategorySums(many, places.length, clusters, lanes);
    MomentAccumulator first = new MomentAccumulator(dense.length, outcomes);
    first.reserve(clusters);
    byLane = new Lane[lanes];
    for (int lane = 0; lane < byLane.length; lane++) {
      byLane[lane] = new Lane(lane, lane == 0 ? first : first.partner());
    }
  }

  /** Takes a guess at the routes that has grown with the census. */
  void follow(Routes guess) {
    routes = guess;
  }

  @Override
  public int width() {
    return dense.length;
  }

  @Override
  public void add(int lane, Rows rows) {
    byLane[lane].add(rows, rows.fates(measure), rows.withOutcomes(dense, measure));
  }

  @Override
  public ClusterMoments finish(SamplePlan plan) {
    int[] order = routes.clustersOf(plan.groups());
    int[] slice = Vectors.gather(routes.slices(), order);
    ClusterMoments moments = byLane[0].accumulator.finish(order, plan.clustersPerBlock());
    if (categories != null) {
      moments = categories.merge(moments, order, slice, places);
    }
    int[] firsts = plan.sliceFirsts();
    double[][] matrices = new double[firsts.length][];
    for (int s = 0; s < firsts.length; s++) {
      matrices[s] = moments.within()[slice[firsts[s]]];
    }
    return new ClusterMoments(
        moments.clusters(),
        moments.covariates(),
        moments.origin(),
        moments.means(),
        matrices,
        moments.outcomeSquares(),
        null);
  }

  /** What one lane works with. */
  private final class Lane {
    private final int number;
    private final MomentAccumulator accumulator;
    private final Picks picks;
    private final RowSelection selection = new RowSelection();
    private int slices = 2;
    private boolean started;

    Lane(int number, MomentAccumulator accumulator) {
      this.number = number;
      this.accumulator = accumulator;
      picks = new Picks(routes, byLane.length, number);
    }

    void add(Rows rows, byte[] fates, double[][] values) {
      // Every lane sees every chunk, and so finds the same first row.
      for (int i = 0; !started && i < fates.length; i++) {
        started = fates[i] == Rows.USED && routes.leadsToSlice(rows.groups()[i]);
        if (started) {
          accumulator.measureFrom(i, values);
        }
      }
      // Each slice reads its rows from the same stretch of the chunk, which stays in the cache.
      int stretch = ROWS_FOR_SLICE * slices * byLane.length;
      for (int from = 0; from < fates.length; from += stretch) {
        int count = picks.pick(rows, fates, routes, from, Math.min(fates.length, from + stretch));
        addPicks(picks.sortBySlice(count, routes.slices()), rows, values);
      }
    }

    private void addPicks(int[] starts, Rows rows, double[][] values) {
      slices = Math.max(slices, starts.length - 1);
      for (int slice = 0; slice < starts.length - 1; slice++) {
        if (starts[slice] < starts[slice + 1]) {
          picks.select(starts[slice], starts[slice + 1], rows, routes, selection);
          accumulator.addTo(slice, selection, values);
          if (categories != null) {
            categories.add(number, slice, selection, rows.chunk(), values, accumulator);
          }
        }
      }
    }
  }
}
