package designate.bridge;

import designate.numeric.Vectors;

/**
 * Builds a chunk's covariate columns from the inputs, so that R makes no model matrix. A column is
 * a product of factors. A factor is an input's value (level 0), whether it equals a level (from 1),
 * or whether it is missing (level -1).
 */
final class CovariateColumns {
  private final int[] ends;
  private final int[] inputs;
  private final int[] levels;
  private final double[] fills;

  CovariateColumns(Message message) {
    ends = message.integers("ends");
    inputs = message.integers("inputs");
    levels = message.integers("levels");
    fills = message.numbers("fills");
  }

  int count() {
    return ends.length;
  }

  /** Returns the columns. A plain numeric covariate is the input itself, not a copy. */
  double[][] of(Chunk chunk) {
    double[][] columns = new double[ends.length][];
    int f = 0;
    for (int c = 0; c < columns.length; c++) {
      columns[c] = factor(f++, chunk);
      while (f < ends[c]) {
        columns[c] = Vectors.product(columns[c], factor(f++, chunk));
      }
    }
    return columns;
  }

  private double[] factor(int f, Chunk chunk) {
    double[] values = chunk.numbers(inputs[f]);
    if (levels[f] == 0 && Double.isNaN(fills[f])) {
      return values;
    }
    double[] factor = chunk.buffer(f);
    if (levels[f] > 0) {
      // Codes are whole numbers; without a branch, shuffled levels cost no mispredictions.
      for (int i = 0; i < factor.length; i++) {
        factor[i] = (((int) values[i] ^ levels[f]) - 1) >>> (Integer.SIZE - 1);
      }
      return factor;
    }
    for (int i = 0; i < factor.length; i++) {
      boolean missing = Double.isNaN(values[i]);
      factor[i] = levels[f] < 0 ? (missing ? 1 : 0) : missing ? fills[f] : values[i];
    }
    return factor;
  }
}
