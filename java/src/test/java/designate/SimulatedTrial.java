package designate;

import designate.estimate.Assignment;
import designate.inference.Analysis;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.ClusterProducts;
import designate.moments.MomentAccumulator;
import designate.moments.RowSelection;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.random.MersenneTwister;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.util.MathArrays;

/** A small simulated trial with two covariates, held as rows. */
public final class SimulatedTrial {
  /** Blocks with several clusters in each arm, as their numbers of control and treated clusters. */
  public static final int[][] LARGE_BLOCKS = {{3, 4}, {4, 3}, {3, 3}};

  /** Small and large blocks together. */
  public static final int[][] MIXED_BLOCKS = {{1, 1}, {3, 4}, {1, 2}, {4, 3}, {1, 1}};

  public final int[] clustersPerBlock;
  public final int[] blockOf;
  public final boolean[] treated;
  public final int[] cluster;
  public final double[] weight;
  public final double[] x1;
  public final double[] x2;
  public final double[] y;

  /** Draws a trial of six rows for each cluster on average, in random order. */
  public SimulatedTrial(int[][] layout, int seed) {
    RandomGenerator random = new MersenneTwister(seed);
    clustersPerBlock = Arrays.stream(layout).mapToInt(cells -> cells[0] + cells[1]).toArray();
    int count = Arrays.stream(clustersPerBlock).sum();
    blockOf = new int[count];
    treated = new boolean[count];
    int j = 0;
    for (int b = 0; b < layout.length; b++) {
      for (int i = 0; i < clustersPerBlock[b]; i++, j++) {
        blockOf[j] = b;
        treated[j] = i >= layout[b][0];
      }
    }
    cluster =
        IntStream.range(0, 6 * count).map(i -> i < count ? i : random.nextInt(count)).toArray();
    MathArrays.shuffle(cluster, random);
    weight = column(i -> 0.3 + 2 * random.nextDouble());
    x1 = column(i -> random.nextGaussian() + Math.sin(cluster[i]));
    x2 = column(i -> random.nextGaussian() + Math.cos(3.0 * cluster[i]));
    y = column(i -> arm(i) + x1[i] / 2 + Math.sin(7.0 * cluster[i]) + random.nextGaussian());
  }

  /** Returns a value for each row. */
  public double[] column(IntToDoubleFunction ofRow) {
    return IntStream.range(0, cluster.length).mapToDouble(ofRow).toArray();
  }

  /** Returns 1 for a treated row, else 0. */
  public int arm(int row) {
    return treated[cluster[row]] ? 1 : 0;
  }

  /** Returns the moments of the columns, of which the first so many are covariates. */
  public ClusterMoments moments(int covariates, double[]... columns) {
    RowSelection rows = RowSelection.of(cluster, weight);
    MomentAccumulator accumulator = new MomentAccumulator(covariates, columns.length - covariates);
    accumulator.add(rows, columns);
    ClusterMoments moments = accumulator.finish(clustersPerBlock);
    ClusterProducts products =
        ClusterProducts.empty(treated.length, columns.length, ClusterProducts.Powers.ALL);
    products.add(moments, rows, columns);
    return moments.withProducts(products);
  }

  /** Analyses an outcome, adjusted for both covariates. */
  public Analysis analyse(double[] outcome, Options options) {
    ClusterMoments moments = moments(2, x1, x2, outcome);
    return new Analysis(moments, new Assignment(moments.clusters(), treated), options);
  }

  /** Analyses an outcome with no covariates. */
  public Analysis analyseUnadjusted(double[] outcome, Options options) {
    ClusterMoments moments = moments(0, outcome);
    return new Analysis(moments, new Assignment(moments.clusters(), treated), options);
  }
}
