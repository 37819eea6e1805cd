package designate.moments;

import designate.numeric.Vectors;
import java.util.Arrays;
import org.apache.commons.math3.util.MathArrays;
import org.ejml.data.DMatrixRMaj;
import org.jspecify.annotations.Nullable;

/**
 * Reduces rows, in any order, to cluster moments in one pass. Each row moves its cluster's means by
 * West's weighted update, so no raw sum of squares is ever formed. Memory is O(m v).
 */
public final class MomentAccumulator {
  // A cluster's running values sit side by side, and rows go a batch at a time, column by column.
  private static final int SIZE = 0;
  private static final int WEIGHT = 1;
  private static final int OUTCOME_SQUARES = 2;
  private static final int MEANS = 3;
  private static final int BATCH = 512;
  private static final int LANES = 4;

  private final int covariates;
  private final int columns;
  private final int stride;
  private final @Nullable Clusters blocks;
  private final DMatrixRMaj[] within;
  private final double[] origin;
  private final int[] places = new int[BATCH];
  private final double[] steps = new double[BATCH];
  private final double[] roots = new double[BATCH];
  private final double[][] deviations;
  private double[] state = new double[0];

  /** Creates an accumulator for slopes that are common to all blocks. */
  public MomentAccumulator(int covariates, int outcomes) {
    this(covariates, outcomes, null);
  }

  private MomentAccumulator(int covariates, int outcomes, @Nullable Clusters blocks) {
    this.covariates = covariates;
    this.blocks = blocks;
    columns = covariates + outcomes;
    stride = MEANS + (columns + LANES - 1) / LANES * LANES;
    origin = new double[columns];
    deviations = new double[columns][BATCH];
    within = new DMatrixRMaj[blocks == null ? 1 : blocks.blocks()];
    for (int pool = 0; pool < within.length; pool++) {
      within[pool] = new DMatrixRMaj(columns, columns);
    }
  }

  /** Creates an accumulator that keeps a within matrix for each block, for slopes by block. */
  public static MomentAccumulator byBlock(int covariates, int outcomes, Clusters clusters) {
    return new MomentAccumulator(covariates, outcomes, clusters);
  }

  /**
   * Adds rows of a chunk, whose clusters are numbered from 0.
   *
   * @param values the chunk's covariate columns, then its outcome columns
   */
  public void add(RowSelection selection, double[]... values) {
    RowSelection rows = blocks == null ? selection : selection.byBlock(blocks);
    if (state.length == 0 && rows.count() > 0) {
      for (int c = 0; c < columns; c++) {
        origin[c] = values[c][rows.rows()[0]];
      }
    }
    int from = 0;
    while (from < rows.count()) {
      int pool = blocks == null ? 0 : blocks.block(rows.clusters()[from]);
      int count = batchLength(rows, from, pool);
      locate(rows.clusters(), from, count);
      addWeights(rows.weights(), from, count);
      for (int c = 0; c < columns; c += LANES) {
        addColumns(c, values, rows.rows(), from, count);
      }
      if (columns > covariates) {
        addOutcomeSquares(deviations[covariates], count);
      }
      Vectors.addCrossProducts(deviations, deviations, 0, count, within[pool]);
      from += count;
    }
  }

  private int batchLength(RowSelection rows, int from, int pool) {
    int most = Math.min(BATCH, rows.count() - from);
    if (blocks == null) {
      return most;
    }
    int count = 1;
    while (count < most && blocks.block(rows.clusters()[from + count]) == pool) {
      count++;
    }
    return count;
  }

  private void locate(int[] clusters, int from, int count) {
    int highest = 0;
    for (int i = 0; i < count; i++) {
      highest = Math.max(highest, clusters[from + i]);
      places[i] = clusters[from + i] * stride;
    }
    if ((long) highest * stride >= state.length) {
      long length = (highest + highest / 2L + 16) * stride;
      state = Arrays.copyOf(state, (int) Math.min(length, Integer.MAX_VALUE));
    }
    // A loop that only loads lets many cache misses overlap. The sum is stored so that it runs.
    double touched = 0;
    for (int i = 0; i < count; i++) {
      int at = places[i];
      touched += state[at] + state[at + stride / 2] + state[at + stride - 1];
    }
    roots[0] = touched;
  }

  private void addWeights(double[] weights, int from, int count) {
    for (int i = 0; i < count; i++) {
      int at = places[i];
      state[at + SIZE]++;
      roots[i] = state[at + WEIGHT];
      state[at + WEIGHT] = roots[i] + weights[from + i];
      steps[i] = weights[from + i];
    }
    // Apart from the scattered loop above, this one vectorizes.
    for (int i = 0; i < count; i++) {
      steps[i] /= roots[i] + steps[i];
      roots[i] = Math.sqrt(roots[i] * steps[i]);
    }
  }

  // Four columns at once share the loop's loads and misses. Past the last column, the spare lanes
  // repeat it into places of their own.
  private void addColumns(int first, double[][] values, int[] rows, int from, int count) {
    double[] running = state;
    int second = Math.min(first + 1, columns - 1);
    int third = Math.min(first + 2, columns - 1);
    int fourth = Math.min(first + 3, columns - 1);
    double[] values0 = values[first];
    double[] values1 = values[second];
    double[] values2 = values[third];
    double[] values3 = values[fourth];
    double[] scaled0 = deviations[first];
    double[] scaled1 = deviations[second];
    double[] scaled2 = deviations[third];
    double[] scaled3 = deviations[fourth];
    double origin0 = origin[first];
    double origin1 = origin[second];
    double origin2 = origin[third];
    double origin3 = origin[fourth];
    for (int i = 0; i < count; i++) {
      int row = rows[from + i];
      int at = places[i] + MEANS + first;
      double step = steps[i];
      double root = roots[i];
      double gap0 = values0[row] - origin0 - running[at];
      double gap1 = values1[row] - origin1 - running[at + 1];
      double gap2 = values2[row] - origin2 - running[at + 2];
      double gap3 = values3[row] - origin3 - running[at + 3];
      running[at] += step * gap0;
      running[at + 1] += step * gap1;
      running[at + 2] += step * gap2;
      running[at + 3] += step * gap3;
      scaled0[i] = root * gap0;
      scaled1[i] = root * gap1;
      scaled2[i] = root * gap2;
      scaled3[i] = root * gap3;
    }
  }

  private void addOutcomeSquares(double[] scaled, int count) {
    for (int i = 0; i < count; i++) {
      state[places[i] + OUTCOME_SQUARES] += scaled[i] * scaled[i];
    }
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
      matrices[pool] = within[pool].data.clone();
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
