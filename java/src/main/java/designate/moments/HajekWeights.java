package designate.moments;

import java.util.function.UnaryOperator;
import org.apache.commons.math3.stat.StatUtils;

/**
 * The clusters' weights as they would be if assignment had not changed them. The Hajek model needs
 * these: with any others, differences between the blocks' levels pass for an effect.
 *
 * @param weights each cluster's weight, with its lost rows put back and the inverse probability of
 *     its assignment taken out; empty if the clusters' own weights will do
 * @param finding what the users' weights were found to hold
 */
public record HajekWeights(double[] weights, Finding finding) {
  /** The clusters' own weights. */
  public static final HajekWeights OWN = new HajekWeights(new double[0], Finding.NOTHING);

  /** Returns those of some of the clusters. */
  HajekWeights select(UnaryOperator<double[]> pick) {
    return weights.length == 0 ? this : new HajekWeights(pick.apply(weights), finding);
  }

  /** Returns these weights rescaled, so that each block has the total that its clusters have. */
  public HajekWeights withTotalsOf(Clusters clusters) {
    double[] scaled = weights.clone();
    for (int b = 0; scaled.length > 0 && b < clusters.blocks(); b++) {
      double total = StatUtils.sum(weights, clusters.start(b), clusters.countIn(b));
      for (int j = clusters.start(b); j < clusters.end(b); j++) {
        scaled[j] *= clusters.blockWeight(b) / total;
      }
    }
    return new HajekWeights(scaled, finding);
  }

  /** How the users' weights depend on the assignment. */
  public enum Finding {
    /** There is no sign that they do. */
    NOTHING,
    /** They held the inverse probability of assignment, which was taken out of every row. */
    PROBABILITIES_REMOVED,
    /** They hold it, and still do, since the user chose a model that does not apply it again. */
    PROBABILITIES_KEPT,
    /** Persons were assigned, and put in groups in some arms, so each cell's weight is fixed. */
    GROUPS_AGAINST_PERSONS,
    /** They follow the blocks' treated shares, in a way that cannot be undone. */
    FOLLOW_SHARES
  }
}
