package designate.bridge;

/**
 * Builds a row's covariate columns from the inputs, so that R makes no model matrix. A column is a
 * product of factors. A factor is an input's value (level 0), whether it equals a level (from 1),
 * or whether it is missing (level -1).
 */
final class CovariateColumns {
  private final int[] ends;
  private final int[] inputs;
  private final int[] levels;
  private final double[] fills;
  private final boolean plain;

  CovariateColumns(Message message) {
    ends = message.integers("ends");
    inputs = message.integers("inputs");
    levels = message.integers("levels");
    fills = message.numbers("fills");
    boolean simple = ends.length == inputs.length;
    for (int f = 0; f < levels.length; f++) {
      simple &= levels[f] == 0 && Double.isNaN(fills[f]);
    }
    plain = simple;
  }

  int count() {
    return ends.length;
  }

  /** Returns a chunk's values for each factor, followed by those of the outcomes. */
  double[][] sources(Chunk chunk, int[] outcomes) {
    double[][] sources = new double[inputs.length + outcomes.length][];
    for (int f = 0; f < sources.length; f++) {
      sources[f] = chunk.numbers(f < inputs.length ? inputs[f] : outcomes[f - inputs.length]);
    }
    return sources;
  }

  /** Fills in one row's covariates and outcomes. */
  void fill(double[][] sources, int index, double[] row) {
    if (plain) {
      for (int c = 0; c < row.length; c++) {
        row[c] = sources[c][index];
      }
      return;
    }
    int f = 0;
    for (int c = 0; c < ends.length; c++) {
      double product = 1;
      for (; f < ends[c]; f++) {
        product *= factor(f, sources[f][index]);
      }
      row[c] = product;
    }
    for (int c = ends.length; c < row.length; c++) {
      row[c] = sources[f++][index];
    }
  }

  private double factor(int f, double value) {
    if (levels[f] == 0) {
      return Double.isNaN(value) ? fills[f] : value;
    }
    return (levels[f] < 0 ? Double.isNaN(value) : value == levels[f]) ? 1 : 0;
  }
}
