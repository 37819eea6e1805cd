package designate.planning;

import designate.inference.Power;
import designate.moments.DesignException;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A trial to be sized: its power, its detectable effect, or the clusters that it needs.
 *
 * @param values what is assumed of the clusters
 * @param outcome the outcome
 * @param blocks the number of blocks, given that of clusters
 * @param treatedShare the share of clusters treated
 * @param alpha the test's level
 * @param scheduled the design, if its test is the calibrated one whatever the blocks' size
 */
public record Plan(
    PlanningValues values,
    PlannedOutcome outcome,
    IntUnaryOperator blocks,
    double treatedShare,
    double alpha,
    @Nullable ScheduledDesign scheduled) {

  /** Plans for the default analysis of a trial without periods. */
  public Plan(
      PlanningValues values,
      PlannedOutcome outcome,
      IntUnaryOperator blocks,
      double treatedShare,
      double alpha) {
    this(values, outcome, blocks, treatedShare, alpha, null);
  }

  private ScheduledDesign.Result standardized(int clusters) {
    int count = blocks.applyAsInt(clusters);
    return scheduled == null || hasSmallBlocks(clusters)
        ? new ScheduledDesign.Result(
            values.power(clusters, count, treatedShare, alpha), treatedShare)
        : scheduled.plan(values, clusters, count, alpha);
  }

  boolean isOverTime() {
    return scheduled != null && scheduled.isOverTime();
  }

  /** Returns whether the estimate would be Hajek's. */
  public boolean hasSmallBlocks(int clusters) {
    return !isOverTime()
        && values.design(clusters, blocks.applyAsInt(clusters), treatedShare).hasSmallBlocks();
  }

  /** Returns the test of the effect of assignment, whose error may depend on the true effect. */
  public Power test(int clusters, double effect) {
    ScheduledDesign.Result planned = standardized(clusters);
    Power standard = planned.power().average();
    return new Power(
        standard.standardError() * outcome.deviation(effect, planned.treatedShare()),
        standard.df(),
        alpha);
  }

  /** Returns the chance of detecting an effect. */
  public double power(int clusters, double effect) {
    ScheduledDesign.Result planned = standardized(clusters);
    return planned
        .power()
        .at(outcome.standardized(effect, planned.treatedShare(), planned.power().average()));
  }

  /** Returns the least effect, up or down, that has a power; NaN if none does. */
  public double detectableEffect(int clusters, double power, boolean up) {
    ScheduledDesign.Result planned = standardized(clusters);
    return outcome.effectOfSize(
        planned.power().detectableEffect(power),
        planned.treatedShare(),
        planned.power().average(),
        up);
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
    int plenty = Math.min(1, most / step);
    // Searching upward spares most plans the work of large trials.
    while (plenty > tooFew && !enough.test(plenty)) {
      tooFew = plenty;
      plenty = Math.min(2 * plenty, most / step);
    }
    if (plenty == tooFew) {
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
