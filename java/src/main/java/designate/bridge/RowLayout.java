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

  CovariateColumns covariates() {
    return covariates;
  }

  double[][] sources(Chunk chunk, int measure) {
    return covariates.sources(chunk, measures[measure]);
  }

  double[] weights(Chunk chunk) {
    return chunk.numbersOr(weight, 1);
  }

  /** Returns which rows lack a key. */
  boolean[] unplaced(Chunk chunk) {
    return chunk.missing(keys);
  }

  /** Returns each row's group, or -1 outside the subset. Without clusters, each row is its own. */
  int[] groups(Chunk chunk, GroupIndex index) {
    double[] cluster = chunk.numbersOr(keys[0], 0);
    if (!chunk.has(keys[0])) {
      Arrays.setAll(cluster, i -> chunk.first() + i + 1.0);
    }
    double[] block = chunk.numbersOr(keys[1], 1);
    double[] treatment = chunk.numbersOr(keys[2], 1);
    double[] subgroup = chunk.numbersOr(keys[3], 1);
    double[] chosen = chunk.numbersOr(subset, 1);
    int[] groups = new int[chunk.rows()];
    for (int i = 0; i < groups.length; i++) {
      groups[i] = chosen[i] == 1 ? index.find(cluster[i], block[i], treatment[i], subgroup[i]) : -1;
    }
    return groups;
  }

  /** Returns each row's fate, by measure. */
  byte[][] fates(Chunk chunk, double[] weights) {
    boolean[] noCovariate = chunk.missing(required);
    byte[][] fates = new byte[measures.length][chunk.rows()];
    for (int measure = 0; measure < fates.length; measure++) {
      boolean[] noOutcome = chunk.missing(measures[measure]);
      byte[] own = fates[measure];
      for (int i = 0; i < own.length; i++) {
        if (weights[i] == 0 || Double.isNaN(weights[i])) {
          own[i] = weights[i] == 0 ? ZERO_WEIGHT : NO_WEIGHT;
        } else {
          own[i] = noOutcome[i] ? NO_OUTCOME : noCovariate[i] ? NO_COVARIATE : USED;
        }
      }
    }
    return fates;
  }
}
