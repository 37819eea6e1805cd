package designate.variance;

import designate.numeric.Vectors;
import java.util.Optional;
import org.apache.commons.math3.util.MathArrays;

/**
 * An estimated variance as a sum of squared scores, one for each cluster or block that owns some
 * units. Scores are signed like the owner's share of the estimate, so that their products estimate
 * covariances.
 *
 * @param from the cluster of the first score
 * @param scores a score for each cluster from there on; a small block that is one owner has its
 *     score at its first cluster
 * @param df the degrees of freedom
 * @param unseenShare the share of the working variance that comes from clusters fitted exactly,
 *     which no residual can show
 */
public record Variance(int from, double[] scores, double df, double unseenShare) {
  private static final double NOTHING_SEEN = 1e-9;
  private static final double NOTABLE = 0.05;

  Variance(int from, double[] scores, double df) {
    this(from, scores, df, 0);
  }

  /** Returns a variance, unless the residuals show no share of the working variance. */
  static Optional<Variance> ifSeen(int from, double[] scores, double df, double seenShare) {
    return seenShare > NOTHING_SEEN
        ? Optional.of(new Variance(from, scores, df, Math.max(0, 1 - seenShare)))
        : Optional.empty();
  }

  /** Returns this variance with any notable unseen share put in, as if it varied like the rest. */
  public Variance completed() {
    return unseenShare > NOTABLE
        ? new Variance(
            from, MathArrays.scale(1 / Math.sqrt(1 - unseenShare), scores), df, unseenShare)
        : this;
  }

  /** Returns the variance. */
  public double value() {
    return Vectors.dot(scores, scores);
  }

  /** Returns the sum of the products of two estimates' scores on the same owners. */
  public double covariance(Variance other) {
    double sum = 0;
    int end = Math.min(from + scores.length, other.from + other.scores.length);
    for (int j = Math.max(from, other.from); j < end; j++) {
      sum += scores[j - from] * other.scores[j - other.from];
    }
    return sum;
  }
}
