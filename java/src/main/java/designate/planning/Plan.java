package designate.planning;

import designate.inference.Power;
import designate.moments.DesignException;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;

/**
 * A trial to be sized: its power, its detectable effect, or the clusters that it needs.
 *
 * @param values what is assumed of the clusters
 * @param outcome the outcome
 * @param blocks the number of blocks, given that of clusters
 * @param treatedShare the share of clusters treated
 * @param alpha the test's level
 */
public record Plan(
    PlanningValues values,
    PlannedOutcome outcome,
    IntUnaryOperator blocks,
    double treatedShare,
    double alpha) {

  private PlannedPower standardized(int clusters) {
    return values.power(clusters, blocks.applyAsInt(clusters), treatedShare, alpha);
  }

  /** Returns whether the estimate would be Hajek's. */
  public boolean hasSmallBlocks(int clusters) {
    return values.design(clusters, blocks.applyAsInt(clusters), treatedShare).hasSmallBlocks();
  }

  /** Returns the test of the effect of assignment, whose error may depend on the true effect. */
  public Power test(int clusters, double effect) {
    Power standard = standardized(clusters).average();
    return new Power(
        standard.standardError() * outcome.deviation(effect, treatedShare), standard.df(), alpha);
  }

  /** Returns the chance of detecting an effect. */
  public double power(int clusters, double effect) {
    return standardized(clusters)
        .at(outcome.ofAssignment(effect) / outcome.deviation(effect, treatedShare));
  }

  /** Returns the least effect, up or down, that has a power; NaN if none does. */
  public double detectableEffect(int clusters, double power, boolean up) {
    return outcome.effectOfSize(standardized(clusters).detectableEffect(power), treatedShare, up);
  }

  /** Returns the fewest clusters, a multiple of a step and within a limit, that have a power. */
  public OptionalInt requiredClusters(double effect, double power, int step, int most) {
    IntPredicate enough =
        steps -> {
          try {
            return power(steps * step, effect) >= power;
          } catch (DesignException noDf) {
            return false;
          }
        };
    int tooFew = 0;
    int plenty = most / step;
    if (plenty == 0 || !enough.test(plenty)) {
      return OptionalInt.empty();
    }
    while (plenty - tooFew > 1) {
      int middle = (tooFew + plenty) / 2;
      if (enough.test(middle)) {
        plenty = middle;
      } else {
        tooFew = middle;
      }
    }
    return OptionalInt.of(plenty * step);
  }
}
