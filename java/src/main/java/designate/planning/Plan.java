package designate.planning;

import designate.inference.Power;
import designate.moments.DesignException;
import designate.numeric.Distributions;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import org.apache.commons.math3.analysis.UnivariateFunction;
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
 * @param effectSpread the standard deviation of the blocks' effects, on the scale of the link, if
 *     the test is for a population of blocks; empty for the default test
 * @param margins what the interval must exclude, if that is not the absence of an effect
 */
public record Plan(
    PlanningValues values,
    PlannedOutcome outcome,
    IntUnaryOperator blocks,
    double treatedShare,
    double alpha,
    @Nullable ScheduledDesign scheduled,
    OptionalDouble effectSpread,
    @Nullable Margins margins) {

  // The design's power against effects in standard deviations, and its test.
  private record Design(PlannedPower power, PlannedTest test) {
    double unit() {
      return power.average().standardError();
    }
  }

  private Design design(int clusters) {
    int count = blocks.applyAsInt(clusters);
    if (scheduled != null) {
      ScheduledDesign.Result planned = scheduled.plan(values, clusters, count, alpha);
      return new Design(
          planned.power(), new PlannedTest(planned.power().average(), planned.treatedShare(), 0));
    }
    double spread = outcome.takeUp() * effectSpread.orElse(0);
    OptionalDouble standardized =
        effectSpread.isPresent()
            ? OptionalDouble.of(spread / outcome.deviation(0, treatedShare))
            : effectSpread;
    PlannedPower power =
        new ParallelDesign(values, clusters, count, treatedShare, alpha, standardized).power();
    return new Design(
        power,
        new PlannedTest(
            new Power(
                values.standardError(clusters, treatedShare, power.hajek()),
                power.average().df(),
                alpha),
            treatedShare,
            spread * spread * values.effectsShare(clusters, count, treatedShare, power.hajek())));
  }

  private PlannedOutcome outcomeIn(int clusters) {
    return scheduled == null && outcome instanceof PlannedOutcome.Binary risks
        ? new CountedEvents(risks, clusters * values.size())
        : outcome;
  }

  /** Returns whether the estimate has a fair chance of being Hajek's. */
  public boolean mayBeHajek(int clusters) {
    return design(clusters).power().hajek() > 0.05;
  }

  /** Returns the test of the effect of assignment, whose error may depend on the true effect. */
  public Power test(int clusters, double effect) {
    PlannedTest test = design(clusters).test();
    return new Power(
        test.standardError(outcome.deviation(effect, test.treatedShare())), test.df(), alpha);
  }

  /** Returns the chance of detecting an effect, or of excluding the margins. */
  public double power(int clusters, double effect) {
    Design design = design(clusters);
    PlannedOutcome counted = outcomeIn(clusters);
    if (margins == null) {
      return design.power().at(design.unit() * counted.shift(effect, design.test()));
    }
    DoubleBinaryOperator distance =
        (margin, side) ->
            Double.isFinite(margin)
                ? design.unit() * counted.shift(effect, margin, side, design.test())
                : Double.POSITIVE_INFINITY;
    return design
        .power()
        .between()
        .applyAsDouble(
            distance.applyAsDouble(margins.low(), 1), distance.applyAsDouble(margins.high(), -1));
  }

  /**
   * Returns the least effect, up or down, that has a power; NaN if none does. With margins, it is
   * the nearest to one of them.
   */
  public double detectableEffect(int clusters, double power, boolean up) {
    Design design = design(clusters);
    if (margins == null) {
      double shift = design.power().detectableEffect(power) / design.unit();
      return outcomeIn(clusters).effectOfShift(shift, design.test(), up);
    }
    UnivariateFunction powerAt =
        ofAssignment -> {
          double effect = outcome.ofTakers(ofAssignment);
          return Double.isNaN(effect) ? effect : power(clusters, effect);
        };
    return outcome.ofTakers(margins.nearest(powerAt, power, test(clusters, 0).standardError(), up));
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
    // Larger blocks do not make up for too few, so no number of clusters may do.
    if (effectSpread.isPresent() && last > 0 && !enough.test(last)) {
      return OptionalInt.empty();
    }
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
    double ofAssignment = outcome.ofAssignment(effect);
    double distance = margins == null ? Math.abs(ofAssignment) : margins.room(ofAssignment);
    double size = distance / outcome.deviation(effect, treatedShare);
    double shift = Distributions.normalQuantile(power) - Distributions.normalQuantile(alpha / 2);
    double needed = Math.pow(shift * values.standardError(step, treatedShare, 0) / size, 2);
    int steps = (int) Math.max(1, Math.min(last, Math.ceil(needed)));
    try {
      double detected = design(steps * step).power().detectableEffect(power);
      return (int)
          Math.max(1, Math.min(2.0 * steps, Math.ceil(steps * Math.pow(detected / size, 2))));
    } catch (DesignException noDf) {
      return steps;
    }
  }
}
