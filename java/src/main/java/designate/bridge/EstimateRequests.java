package designate.bridge;

import designate.design.ArmPairs;
import designate.design.ArmSummary;
import designate.design.Cautions;
import designate.design.Comparison;
import designate.design.Effect;
import designate.design.Headcount;
import designate.design.ParallelEffect;
import designate.design.Sample;
import designate.inference.Analysis;
import designate.inference.AndersonRubin;
import designate.inference.ComplierEffect;
import designate.inference.Estimate;
import designate.inference.JointEstimates;
import designate.inference.MarginTest;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.periods.Durations;
import designate.periods.PeriodEffect;
import designate.trial.Outline;
import designate.trial.Trial;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** The request for effects and their covariance. */
final class EstimateRequests {
  private EstimateRequests() {}

  /**
   * Forms the comparisons that a request lists by sample, arm and measure, and estimates them if it
   * has options. One that cannot be made gets its problem and is left out of the rest.
   */
  static Message estimate(List<Sample> samples, Message request) {
    Trial trial = TimelineMessages.trial(request);
    int[] sample = request.integers("sample");
    int[] arm = request.integers("arm");
    int[] measure = request.integers("measure");
    List<Message> outlines = new ArrayList<>();
    List<Message> details = new ArrayList<>();
    List<Effect> effects = new ArrayList<>();
    Map<Integer, AndersonRubin.Result> tests = new TreeMap<>();
    Map<Integer, List<Comparison>> made = new TreeMap<>();
    for (int i = 0; i < arm.length; i++) {
      Message outline = new Message();
      Message detail = new Message();
      outlines.add(outline);
      details.add(detail);
      try {
        Comparison comparison =
            trial.compare(samples.get(sample[i]), arm[i], request.integer("control"));
        write(trial.outline(comparison), outline);
        if (request.has("options")) {
          Effect effect = trial.estimate(comparison);
          describe(effect, request, detail);
          ComplierEffect complier = effect instanceof ParallelEffect own ? own.complier() : null;
          if (complier != null && ComplierMessages.asksAndersonRubin(request)) {
            tests.put(effects.size(), complier.test(request.number("alpha")));
          }
          effects.add(effect);
        }
        made.computeIfAbsent(measure[i], key -> new ArrayList<>()).add(comparison);
      } catch (DesignException e) {
        if (e.problem() == Problem.INVALID_VALUE) {
          throw e;
        }
        (outline.has("blocks") ? detail : outline).put("problem", e.problem());
      }
    }
    JointEstimates joint = Effect.jointly(effects);
    return new Message()
        .put("outlines", outlines)
        .put("details", details)
        .put(
            "headcount",
            Marshal.write(Headcount.largest(made.values().stream().map(trial::headcount))))
        .put("table", ComplierMessages.table(joint.estimates(), tests, request.number("alpha")))
        .put("covariance", joint.covariance());
  }

  private static void write(Outline outline, Message message) {
    message
        .put("blocks", outline.blocks())
        .put("lacking", outline.lacking())
        .put("clusters", outline.clusters())
        .put("persons", outline.persons());
    if (outline.periods().length > 0) {
      message.put("periods", outline.periods()).put("units", outline.units());
    }
    if (outline.events().length > 0) {
      message.put("events", outline.events());
    }
    if (outline.exposure().length > 0) {
      message.put("exposure", outline.exposure());
    }
  }

  private static void describe(Effect effect, Message request, Message detail) {
    double alpha = request.number("alpha");
    ArmSummary arms = effect.arms();
    Cautions cautions = effect.cautions(alpha);
    detail
        .put("calibrated_ratio", cautions.calibratedRatio())
        .put("largest_weight", cautions.largestWeight())
        .put("fewest_events", cautions.fewestEvents())
        .put("binary", effect.comparison().sample().totals().range().binary())
        .put("raw_means", new double[] {arms.control().mean(), arms.treated().mean()})
        .put("raw_persons", new double[] {arms.control().persons(), arms.treated().persons()})
        .put("raw_sds", new double[] {arms.control().deviation(), arms.treated().deviation()})
        .put("control_sd", arms.deviation(ArmSummary.Yardstick.CONTROL))
        .put("pooled_sd", arms.deviation(ArmSummary.Yardstick.POOLED))
        .put("model", effect.model())
        .put("se_type", effect.seType())
        .put("small_blocks", effect.smallBlocks())
        .put("unseen_share", effect.variance().unseenShare())
        .put("slopes", effect.slopes());
    if (effect instanceof ParallelEffect parallel) {
      describeParallel(parallel, alpha, detail);
    } else if (effect instanceof PeriodEffect overTime) {
      Durations durations = TimelineMessages.durations(TimelineMessages.timeline(request), request);
      detail
          .put("risks_bias", overTime.risksBias())
          .put("hajek_ratio", Double.NaN)
          .put("arm_means", effect.linearization().armMeans())
          .put("has_baseline", overTime.panel().hasBaseline())
          .put("baseline_slope", overTime.baselineSlope())
          .put("without_baseline", overTime.panel().clustersWithoutBaseline())
          .put("variance_ratio", overTime.varianceRatio())
          .put("duration_weights", overTime.durationWeights(durations));
    }
  }

  private static void describeParallel(ParallelEffect effect, double alpha, Message detail) {
    Analysis analysis = effect.analysis();
    detail
        .put("hajek_ratio", analysis.muchWiderThanInteracted(alpha).orElse(Double.NaN))
        .put("bias_risk", analysis.highBiasRisk().orElse(Double.NaN))
        .put("kept_whole", effect.moments().clusters().hasOutsiders())
        .put("few_events_added", analysis.fewEvents().variance() > 0);
    ArmPairs pairs = effect.comparison().sample().pairs();
    if (pairs != null) {
      PseudoMessages.describe(pairs.kind(), analysis, alpha, detail);
      return;
    }
    ComplierEffect complier = effect.complier();
    if (complier == null) {
      detail.put("arm_means", analysis.armMeans());
      return;
    }
    ComplierEffect.ConfidenceSet set = complier.andersonRubin(alpha);
    Estimate stage = complier.receipt().estimate();
    detail
        .put("stages", Marshal.table(List.of(complier.outcome().estimate(), stage), alpha))
        .put("first_stage_f", Math.pow(stage.value() / stage.standardError(), 2))
        .put("receipt_means", complier.receipt().armMeans())
        .put("anderson_rubin", new double[] {set.lower(), set.upper()})
        .put("anderson_rubin_outside", set.outside());
  }

  static Message effectSizes(Message request) {
    return Marshal.table(
        ArmSummary.effectSizes(Marshal.estimates(request), request.numbers("unit")),
        request.number("alpha"));
  }

  static Message margins(Message request) {
    List<Estimate> estimates = Marshal.estimates(request);
    DoubleUnaryOperator link = request.flag("ratios") ? Math::log : DoubleUnaryOperator.identity();
    double[] low = request.numbers("low");
    double[] high = request.numbers("high");
    List<MarginTest> tests =
        IntStream.range(0, low.length)
            .mapToObj(
                i ->
                    MarginTest.of(
                        estimates.get(i),
                        Double.isNaN(low[i])
                            ? Double.NEGATIVE_INFINITY
                            : link.applyAsDouble(low[i]),
                        Double.isNaN(high[i])
                            ? Double.POSITIVE_INFINITY
                            : link.applyAsDouble(high[i]),
                        request.number("alpha")))
            .toList();
    return new Message()
        .put("statistic", Message.column(tests, MarginTest::statistic))
        .put("p.value", Message.column(tests, MarginTest::probability))
        .put("shown", tests.stream().map(MarginTest::shown).toList());
  }
}
