package designate.bridge;

import java.util.Arrays;
import java.util.List;

/** Which input plays which part, and so each row's group and whether it can be used. */
final class RowLayout {
  /** What becomes of a row for one measure. The first reason that applies is the one counted. */
  static final byte USED = 0;

  static final byte ZERO_WEIGHT = 1;
  static final byte NO_WEIGHT = 2;
  static final byte NO_OUTCOME = 3;
  static final byte NO_COVARIATE = 4;
  static final int FATES = 5;

  private final int[] keys;
  private final int weight;
  private final int subset;
  private final int[] required;
  private final int[][] measures;
  private final CovariateColumns covariates;

  RowLayout(Message message) {
    keys = message.integers("keys");
    weight = message.integer("weight");
    subset = message.integer("subset");
    required = message.integers("required");
    List<Message> listed = message.messages("measures");
    measures = new int[listed.size()][];
    for (int i = 0; i < measures.length; i++) {
      measures[i] = listed.get(i).integers("outcomes");
    }
    covariates = new CovariateColumns(message.message("covariates"));
  }

  /** Returns the number of measures: sets of outcomes that are analysed on the same rows. */
  int measures() {
    return measures.length;
  }

  int outcomes(int measure) {
    return measures[measure].length;
  }

  int covariates() {
    return covariates.count();
  }

  /** Returns, for each measure, the chunk's covariate columns followed by its outcomes. */
  double[][][] columns(Chunk chunk) {
    double[][] shared = covariates.of(chunk);
    double[][][] columns = new double[measures.length][][];
    for (int measure = 0; measure < columns.length; measure++) {
      columns[measure] = Arrays.copyOf(shared, shared.length + outcomes(measure));
      for (int k = 0; k < outcomes(measure); k++) {
        columns[measure][shared.length + k] = chunk.numbers(measures[measure][k]);
      }
    }
    return columns;
  }

  double[] weights(Chunk chunk) {
    return chunk.numbers(weight);
  }

  /** Returns a mark other than {@link #USED} for each row that lacks a key. */
  byte[] unplaced(Chunk chunk) {
    byte[] marks = new byte[chunk.rows()];
    chunk.markMissing(keys, marks, (byte) FATES);
    return marks;
  }

  /** Returns each row's group, or -1 outside the subset. Without clusters, each row is its own. */
  int[] groups(Chunk chunk, GroupIndex index) {
    double[] cluster = chunk.numbers(keys[0]);
    if (!chunk.has(keys[0])) {
      cluster = new double[chunk.rows()];
      Arrays.setAll(cluster, i -> chunk.first() + i + 1.0);
    }
    return index.find(
        chunk.numbers(subset),
        cluster,
        chunk.numbers(keys[1]),
        chunk.numbers(keys[2]),
        chunk.numbers(keys[3]));
  }

  /** Returns each row's fate, by measure. */
  byte[][] fates(Chunk chunk, double[] weights) {
    byte[] shared = new byte[chunk.rows()];
    chunk.markMissing(required, shared, NO_COVARIATE);
    byte[][] fates = new byte[measures.length][];
    for (int measure = 0; measure < fates.length; measure++) {
      byte[] own = shared.clone();
      chunk.markMissing(measures[measure], own, NO_OUTCOME);
      for (int i = 0; i < own.length; i++) {
        if (weights[i] == 0 || Double.isNaN(weights[i])) {
          own[i] = weights[i] == 0 ? ZERO_WEIGHT : NO_WEIGHT;
        }
      }
      fates[measure] = own;
    }
    return fates;
  }
}
