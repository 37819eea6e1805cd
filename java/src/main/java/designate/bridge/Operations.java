package designate.bridge;

import designate.inference.BlockEffects;
import designate.outcomes.SharpenedQ;
import designate.parallel.Task;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** The requests that need no rows, by name. */
final class Operations {
  private Operations() {}

  /** Returns the task for a request that may take long, or null for any other. */
  static @Nullable Task<Message> task(Message request) {
    if (Imputations.areIn(request)) {
      return Imputations.pooled(request);
    }
    return switch (request.text("operation")) {
      case "block_effects" -> BlockRequests.effects(request);
      case "block_heterogeneity" -> BlockRequests.heterogeneity(request);
      case "randomization" -> RandomizationRequests.randomization(request);
      case "effects_over_time" -> PeriodRequests.effectsOverTime(request);
      case "tipping_points" -> ResponseMessages.tippingPoints(request);
      case "shifted" -> ResponseMessages.shifted(request);
      case "population" -> SimulationRequests.population(request);
      case "coverage" -> SimulationRequests.coverage(request);
      case "collinearity" -> SimulationRequests.collinearity(request);
      case "plan" -> PlanningRequests.task(request);
      default -> null;
    };
  }

  static Message answer(Message request) {
    String operation = request.text("operation");
    return switch (operation) {
      case "estimate" ->
          Results.finish(
              EstimateRequests.estimate(TimelineMessages.samples(request), request), request);
      case "period_table" -> PeriodRequests.tabulate(request);
      case "block_covariance" ->
          new Message().put("rows", new BlockEffects(Marshal.analysis(request)).covariance());
      case "intervals" -> Marshal.table(Marshal.estimates(request), request.number("alpha"));
      case "arm_means" -> ResponseMessages.armMeans(request);
      case "margin" -> EstimateRequests.margins(request);
      case "check_options" -> OptionRules.check(request);
      case "effect_sizes" -> EstimateRequests.effectSizes(request);
      case "sharpened_q" -> new Message().put("q", SharpenedQ.of(request.numbers("p")));
      case "index" -> OutcomeRequests.index(request);
      case "bound_intervals" -> BoundRequests.intervals(request);
      case "joint_contrasts" -> ContrastRequests.jointContrasts(request);
      case "moderators" -> ContrastRequests.moderators(request);
      case "contrasts" -> ContrastRequests.contrasts(request);
      case "factorial_weights" -> ContrastRequests.factorialWeights(request);
      case "pairwise_weights" -> ContrastRequests.pairwiseWeights(request);
      case "observed_means" -> Reading.observedMeans(request);
      case "match_assignments" -> AssignmentRequest.match(request);
      case "test_arms" -> ContrastRequests.testArms(request);
      case "test_equal" -> ContrastRequests.testEqual(request);
      case "diagnose" -> DiagnosticRequests.diagnose(request);
      case "balance" -> DescriptionRequests.balance(request);
      case "baseline" -> DescriptionRequests.baseline(request);
      case "describe" -> DescriptionRequests.describe(request);
      case "flow" -> DescriptionRequests.flow(request);
      case "analysed_units" -> DescriptionRequests.analysedUnits(request);
      case "headcount" -> DescriptionRequests.headcount(request);
      case "plan" -> PlanningRequests.answer(request);
      case "generate" -> SimulationRequests.generate(request);
      default -> throw new IllegalArgumentException("unknown operation " + operation);
    };
  }

  /** Returns a task that does another's steps and then writes a reply. */
  static <R> Task<Message> replying(Task<R> task, Function<R, Message> write) {
    return new Task<>() {
      @Override
      public int steps() {
        return task.steps();
      }

      @Override
      public void run(int step) {
        task.run(step);
      }

      @Override
      public Message result() {
        return write.apply(task.result());
      }
    };
  }

  /** Returns a task that makes some independent results, and then writes a reply. */
  static <R> Task<Message> each(int count, IntFunction<R> make, Function<List<R>, Message> write) {
    Map<Integer, R> made = new ConcurrentSkipListMap<>();
    return new Task<>() {
      @Override
      public int steps() {
        return count;
      }

      @Override
      public void run(int step) {
        made.put(step, make.apply(step));
      }

      @Override
      public Message result() {
        return write.apply(List.copyOf(made.values()));
      }
    };
  }
}
