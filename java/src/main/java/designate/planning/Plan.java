package designate.planning;

import designate.inference.Power;
import designate.moments.DesignException;
import designate.numeric.Distributions;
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
 * @param scheduled the design, if it has periods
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
    return scheduled == null
        ? new ScheduledDesign.Result(
            new ParallelDesign(values, clusters, count, treatedShare, alpha).power(), treatedShare)
        : scheduled.plan(values, clusters, count, alpha);
  }

  private PlannedOutcome outcomeIn(int clusters) {
    return scheduled == null && outcome instanceof PlannedOutcome.Binary risks
        ? new CountedEvents(risks, clusters * values.size())
        : outcome;
  }

  /** Returns whether the estimate has a fair chance of being Hajek's. */
  public boolean mayBeHajek(int clusters) {
    return standardized(clusters).power().hajek() > 0.05;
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
        .at(
            outcomeIn(clusters)
                .standardized(effect, planned.treatedShare(), planned.power().average()));
  }

  /** Returns the least effect, up or down, that has a power; NaN if none does. */
  public double detectableEffect(int clusters, double power, boolean up) {
    ScheduledDesign.Result planned = standardized(clusters);
    return outcomeIn(clusters)
        .effectOfSize(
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
    int last = most / step;
    int plenty =
        Math.min(last, scheduled == null && last > 0 ? guess(effect, power, step, last) : 1);
    int tooFew = plenty - 1;
    // Each number tried is much work, so the search widens from where it starts.
    for (int stride = 1; plenty > 0 && !enough.test(plenty); stride *= 2) {
      tooFew = plenty;
      plenty = plenty == last ? 0 : Math.min(plenty + stride, last);
    }
    if (plenty == 0) {
      return OptionalInt.empty();
    }
    for (int stride = 1; tooFew > 0 && enough.test(tooFew); stride *= 2) {
      plenty = tooFew;
      tooFew = Math.max(0, tooFew - stride);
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

  // The steps that the large-sample formula needs, rescaled by what so many would really detect.
  private int guess(double effect, double power, int step, int last) {
    double size = Math.abs(outcome.ofAssignment(effect)) / outcome.deviation(effect, treatedShare);
    double shift = Distributions.normalQuantile(power) - Distributions.normalQuantile(alpha / 2);
    double needed = Math.pow(shift * values.standardError(step, treatedShare, 0) / size, 2);
    int steps = (int) Math.max(1, Math.min(last, Math.ceil(needed)));
    try {
      double detected = standardized(steps * step).power().detectableEffect(power);
      return (int)
          Math.max(1, Math.min(2.0 * steps, Math.ceil(steps * Math.pow(detected / size, 2))));
    } catch (DesignException noDf) {
      return steps;
    }
  }
}
