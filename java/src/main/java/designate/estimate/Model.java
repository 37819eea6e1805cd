package designate.estimate;

import designate.moments.Clusters;
import java.util.List;

/** How the blocks' contrasts are pooled into one estimate. */
public enum Model {
  /** Theorem 1's block effects, pooled by weight: a_j = s_j q_b w_j / W_bt. */
  INTERACTED,
  /** Theorem 2's single treatment term: a_j = w_j T~_j / sum w T~^2. */
  RESTRICTED,
  /** One ratio for each arm (Wang and Hansen): |a_j| is proportional to w_j m_b / m_bt. */
  HAJEK,
  /** Over time only: one treatment term, and a random intercept for each cluster. */
  MIXED;

  /** Returns the models of a trial that has one period. */
  public static List<Model> parallel() {
    return List.of(INTERACTED, RESTRICTED, HAJEK);
  }

  /** Returns the model's estimator of the average effect. */
  public Contrast contrast(Assignment assignment) {
    Clusters clusters = assignment.clusters();
    Grouping cells = assignment.cells();
    double[] inflations = this == HAJEK ? assignment.inflations() : new double[cells.groups()];
    double[] armTotals = new double[2];
    for (int cell = 0; cell < inflations.length; cell++) {
      int block = cell / 2;
      inflations[cell] =
          switch (this) {
            case INTERACTED -> clusters.whole().weights()[block] / cells.weight(cell);
            case RESTRICTED -> cells.weight(cell ^ 1) / clusters.blockWeight(block);
            case HAJEK -> inflations[cell];
            case MIXED -> throw new IllegalArgumentException("the mixed model needs periods");
          };
      armTotals[cell % 2] += inflations[cell] * cells.weight(cell);
    }
    // In every model the coefficients of an arm sum to 1 in absolute value.
    for (int cell = 0; cell < inflations.length; cell++) {
      inflations[cell] *= (2 * (cell % 2) - 1) / armTotals[cell % 2];
    }
    double[] coefficients = new double[clusters.count()];
    for (int j = 0; j < coefficients.length; j++) {
      coefficients[j] = inflations[cells.of(j)] * clusters.weights()[j];
    }
    return new Contrast(0, coefficients);
  }

  /** Returns the map M that removes the model's block and treatment terms. */
  public Sweep sweep(Assignment assignment) {
    return this == INTERACTED
        ? Sweep.ofCells(assignment)
        : new Sweep(
            Grouping.ofBlocks(assignment.clusters()),
            new double[][] {assignment.centred()},
            new double[][] {RESTRICTED.contrast(assignment).coefficients()});
  }
}
