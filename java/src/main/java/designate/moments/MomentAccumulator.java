package designate.moments;

import java.util.Arrays;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/**
 * Reduces rows, in any order, to cluster moments in one pass. Each row moves its cluster's means by
 * West's weighted update, so no raw sum of squares is ever formed. Memory is O(m v).
 */
public final class MomentAccumulator {
  // A cluster's running values sit side by side: shuffled rows then touch one place in memory.
  private static final int SIZE = 0;
  private static final int WEIGHT = 1;
  private static final int OUTCOME_SQUARES = 2;
  private static final int MEANS = 3;

  private final int covariates;
  private final int columns;
  private final int stride;
  private final int @Nullable [] blockOfCluster;
  private final CrossProducts[] within;
  private final double[] origin;
  private final double[] deviation;
  private double[] state = new double[0];
  private boolean started;

  /** Creates an accumulator for slopes that are common to all blocks. */
  public MomentAccumulator(int covariates, int outcomes) {
    this(covariates, outcomes, null, 1);
  }

  private MomentAccumulator(
      int covariates, int outcomes, int @Nullable [] blockOfCluster, int pools) {
    this.covariates = covariates;
    this.blockOfCluster = blockOfCluster;
    columns = covariates + outcomes;
    stride = MEANS + columns;
    origin = new double[columns];
    deviation = new double[columns];
    within = new CrossProducts[pools];
    for (int pool = 0; pool < pools; pool++) {
      within[pool] = new CrossProducts(columns, pools == 1 ? 128 : 8);
    }
  }

  /** Creates an accumulator that keeps a within matrix for each block, for slopes by block. */
  public static MomentAccumulator byBlock(int covariates, int outcomes, Clusters clusters) {
    int[] blocks = new int[clusters.count()];
    Arrays.setAll(blocks, clusters::block);
    return new MomentAccumulator(covariates, outcomes, blocks, clusters.blocks());
  }

  /**
   * Adds a chunk of rows. Rows with zero weight are skipped.
   *
   * @param cluster each row's cluster, numbered from 0
   * @param values the covariate columns, then the outcome columns
   */
  public void add(int[] cluster, double[] weight, double[]... values) {
    double[] row = new double[columns];
    for (int i = 0; i < cluster.length; i++) {
      for (int c = 0; c < columns; c++) {
        row[c] = values[c][i];
      }
      DesignException.throwIf(!(weight[i] >= 0), Problem.INVALID_VALUE);
      if (weight[i] > 0) {
        add(cluster[i], weight[i], row);
      }
    }
  }

  /** Adds one row of covariates and outcomes, which has a positive weight. */
  public void add(int cluster, double weight, double[] row) {
    if (!started) {
      System.arraycopy(row, 0, origin, 0, columns);
      started = true;
    }
    int at = Math.multiplyExact(cluster, stride);
    if (at >= state.length) {
      state = Arrays.copyOf(state, Math.multiplyExact(cluster + cluster / 2 + 16, stride));
    }
    double[] running = state;
    double before = running[at + WEIGHT];
    double step = weight / (before + weight);
    running[at + SIZE]++;
    running[at + WEIGHT] = before + weight;
    for (int c = 0; c < columns; c++) {
      double gap = row[c] - origin[c] - running[at + MEANS + c];
      running[at + MEANS + c] += step * gap;
      deviation[c] = gap;
    }
    double factor = before * step;
    if (columns > covariates) {
      running[at + OUTCOME_SQUARES] += factor * deviation[covariates] * deviation[covariates];
    }
    within[blockOfCluster == null ? 0 : blockOfCluster[cluster]].add(factor, deviation);
  }

  /** Returns the moments, where the clusters were numbered block by block. */
  public ClusterMoments finish(int... clustersPerBlock) {
    int count = 0;
    for (int clusters : clustersPerBlock) {
      count += clusters;
    }
    return finish(MathArrays.natural(count), clustersPerBlock);
  }

  /**
   * Returns the moments, with the clusters renumbered.
   *
   * @param order every cluster that has rows, by its number here, listed block by block
   */
  public ClusterMoments finish(int[] order, int[] clustersPerBlock) {
    double[][] means = new double[columns][];
    for (int c = 0; c < columns; c++) {
      means[c] = gather(order, MEANS + c);
    }
    double[][] matrices = new double[within.length][];
    for (int pool = 0; pool < matrices.length; pool++) {
      matrices[pool] = within[pool].total();
    }
    Clusters clusters = new Clusters(clustersPerBlock, gather(order, SIZE), gather(order, WEIGHT));
    double persons = 0;
    for (int at = SIZE; at < state.length; at += stride) {
      persons += state[at];
    }
    if (persons != clusters.persons()) {
      throw new IllegalArgumentException("the blocks must hold every cluster that has rows");
    }
    return new ClusterMoments(
        clusters,
        covariates,
        origin.clone(),
        means,
        matrices,
        gather(order, OUTCOME_SQUARES),
        null);
  }

  private double[] gather(int[] order, int field) {
    double[] values = new double[order.length];
    for (int j = 0; j < order.length; j++) {
      int at = order[j] * stride + field;
      values[j] = at < state.length ? state[at] : 0;
      DesignException.throwIf(!Double.isFinite(values[j]), Problem.INVALID_VALUE);
    }
    return values;
  }
}
