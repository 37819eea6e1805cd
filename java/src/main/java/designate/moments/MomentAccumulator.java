package designate.moments;

import designate.numeric.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;

/**
 * Reduces rows, in any order, to cluster moments in one pass. Each row moves its cluster's means by
 * West's weighted update, so no raw sum of squares is ever formed. Memory is O(m v).
 */
public final class MomentAccumulator {
  // A cluster's running values sit side by side, and rows go a run at a time, column by column.
  private static final int SIZE = 0;
  private static final int WEIGHT = 1;
  private static final int OUTCOME_SQUARES = 2;
  private static final int WEIGHT_SQUARES = 3;
  private static final int MEANS = 4;
  private static final int ROWS_IN_RUN = 512;
  private static final int GATHERED = 128;
  private static final int AT_ONCE = 4;
  private static final int FITS_IN_CACHE = 100_000;

  private final int covariates;
  private final int columns;
  private final int stride;
  private final List<DMatrixRMaj> within = new ArrayList<>();
  private final double[] origin;
  private final int[] places = new int[ROWS_IN_RUN];
  private final double[] steps = new double[ROWS_IN_RUN];
  private final double[] roots = new double[ROWS_IN_RUN];
  private final double[][] deviations;
  private double[] state = new double[0];
  private double persons;
  private boolean hasOrigin;

  /** Creates an accumulator for some numbers of covariate and outcome columns. */
  public MomentAccumulator(int covariates, int outcomes) {
    this.covariates = covariates;
    columns = covariates + outcomes;
    stride =
        MEANS + (columns % AT_ONCE == 1 ? columns : (columns + AT_ONCE - 1) / AT_ONCE * AT_ONCE);
    origin = new double[columns];
    deviations = new double[columns][ROWS_IN_RUN];
    within.add(new DMatrixRMaj(columns, columns));
  }

  /**
   * Adds some rows, whose clusters are numbered from 0.
   *
   * @param values the covariate columns, then the outcome columns
   */
  public void add(RowSelection selection, double[]... values) {
    addTo(0, selection, values);
  }

  /** Adds rows to one of several within matrices. All of a cluster's rows go to the same one. */
  public void addTo(int matrix, RowSelection rows, double[]... values) {
    while (within.size() <= matrix) {
      within.add(new DMatrixRMaj(columns, columns));
    }
    if (!hasOrigin && rows.count() > 0) {
      measureFrom(rows.rows()[0], values);
    }
    persons += rows.count();
    DMatrixRMaj products = within.get(matrix);
    for (int from = 0; from < rows.count(); from += ROWS_IN_RUN) {
      int count = Math.min(ROWS_IN_RUN, rows.count() - from);
      locate(rows.clusters(), from, count);
      addWeights(rows.weights(), from, count);
      for (int c = 0; c + 1 < columns; c += AT_ONCE) {
        addColumns(c, values, rows.rows(), from, count);
      }
      if (columns % AT_ONCE == 1) {
        addColumn(columns - 1, values[columns - 1], rows.rows(), from, count);
      }
      if (columns > covariates) {
        addOutcomeSquares(deviations[covariates], count);
      }
      Vectors.addCrossProducts(deviations, deviations, 0, count, products);
    }
    if (rows.isShared()) {
      addSharedRows(rows, values[covariates], products);
    }
  }

  // The persons of a row count one by one, and their ones and zeros spread about the row's share.
  private void addSharedRows(RowSelection rows, double[] shares, DMatrixRMaj products) {
    for (int i = 0; i < rows.count(); i++) {
      int at = rows.clusters()[i] * stride;
      double weight = rows.weights()[i];
      double share = shares[rows.rows()[i]];
      persons += rows.persons(i) - 1;
      state[at + SIZE] += rows.persons(i) - 1;
      state[at + WEIGHT_SQUARES] += weight * weight * (1 / rows.persons(i) - 1);
      state[at + OUTCOME_SQUARES] += weight * share * (1 - share);
      products.add(covariates, covariates, weight * share * (1 - share));
    }
  }

  /** Returns the value that is taken out of a column's means, once there is a row. */
  public double origin(int column) {
    return origin[column];
  }

  /** Makes room for a number of clusters, which saves growing as their rows come. */
  public void reserve(int clusters) {
    long length = Math.min((long) clusters * stride, Integer.MAX_VALUE);
    state = length > state.length ? Arrays.copyOf(state, (int) length) : state;
  }

  /** Takes one row's values as the origin, in place of the first row that is added. */
  public void measureFrom(int row, double[]... values) {
    for (int c = 0; c < columns; c++) {
      origin[c] = values[c][row];
    }
    hasOrigin = true;
  }

  private void locate(int[] clusters, int from, int count) {
    int highest = 0;
    for (int i = 0; i < count; i++) {
      highest = Math.max(highest, clusters[from + i]);
      places[i] = clusters[from + i] * stride;
    }
    if ((long) highest * stride >= state.length) {
      reserve(highest + highest / 2 + 16);
    }
    // A loop that only loads lets many cache misses overlap. The sum is stored so that it runs.
    double touched = 0;
    for (int i = 0; state.length > FITS_IN_CACHE && i < count; i++) {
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
      state[at + WEIGHT_SQUARES] += weights[from + i] * weights[from + i];
      steps[i] = weights[from + i];
    }
    // Apart from the scattered loop above, this one vectorizes.
    for (int i = 0; i < count; i++) {
      steps[i] /= roots[i] + steps[i];
      roots[i] = Math.sqrt(roots[i] * steps[i]);
    }
  }

  // Four columns at once share the loop's loads and misses. Past the last column, the loop
  // repeats it into places of their own.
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

  private void addColumn(int column, double[] values, int[] rows, int from, int count) {
    double[] running = state;
    double[] scaled = deviations[column];
    double shift = origin[column];
    for (int i = 0; i < count; i++) {
      int at = places[i] + MEANS + column;
      double gap = values[rows[from + i]] - shift - running[at];
      running[at] += steps[i] * gap;
      scaled[i] = roots[i] * gap;
    }
  }

  private void addOutcomeSquares(double[] scaled, int count) {
    for (int i = 0; i < count; i++) {
      state[places[i] + OUTCOME_SQUARES] += scaled[i] * scaled[i];
    }
  }

  /** Returns the moments, where the clusters were numbered block by block. */
  public ClusterMoments finish(int... clustersPerBlock) {
    int count = Vectors.sum(clustersPerBlock);
    double[][] fields = new double[MEANS + columns][count];
    for (int from = 0; from < count; from += GATHERED) {
      gather(from, Math.min(count, from + GATHERED), fields);
    }
    double[][] matrices = within.stream().map(each -> each.data.clone()).toArray(double[][]::new);
    Clusters clusters = new Clusters(clustersPerBlock, fields[SIZE], fields[WEIGHT]);
    if (persons != clusters.persons()) {
      throw new IllegalArgumentException("the blocks must hold every cluster that has rows");
    }
    double[] effective = fields[WEIGHT_SQUARES];
    for (int j = 0; j < effective.length; j++) {
      effective[j] = fields[WEIGHT][j] * fields[WEIGHT][j] / effective[j];
    }
    return new ClusterMoments(
        clusters.withEffectiveSizes(effective),
        covariates,
        origin.clone(),
        Arrays.copyOfRange(fields, MEANS, fields.length),
        matrices,
        fields[OUTCOME_SQUARES],
        null);
  }

  private void gather(int from, int to, double[][] fields) {
    for (int field = 0; field < fields.length; field++) {
      double[] values = fields[field];
      for (int j = from; j < to; j++) {
        int at = j * stride + field;
        values[j] = at < state.length ? state[at] : 0;
        if (!Double.isFinite(values[j])) {
          throw new DesignException(Problem.INVALID_VALUE);
        }
      }
    }
  }
}
