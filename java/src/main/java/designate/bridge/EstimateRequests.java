package designate.bridge;

import designate.design.ArmPairs;
import designate.design.ArmSummary;
import designate.design.Cautions;
import designate.design.Comparison;
import designate.design.Effect;
import designate.design.Headcount;
import designate.design.Sample;
import designate.estimate.AdjustedMeans;
import designate.inference.Analysis;
import designate.inference.AndersonRubin;
import designate.inference.ComplierEffect;
import designate.inference.Estimate;
import designate.inference.JointEstimates;
import designate.moments.DesignException;
import designate.moments.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/** The request for effects and their covariance. */
final class EstimateRequests {
  private EstimateRequests() {}

  /**
   * Forms the comparisons that a request lists by sample, arm and measure, and estimates them if it
   * has options. One that cannot be made gets its problem and is left out of the rest.
   */
  static Message estimate(List<Sample> samples, Message request) {
    if (TimelineMessages.isOverTime(request)) {
      return PeriodRequests.estimate(samples, request);
    }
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
            new Comparison(samples.get(sample[i]), arm[i], request.integer("control"));
        outline(comparison, outline);
        if (request.has("options")) {
          Effect effect = Effect.of(comparison, Marshal.options(request.message("options")));
          describe(effect, request.number("alpha"), detail);
          ComplierEffect complier = effect.complier();
          if (complier != null && ComplierMessages.asksAndersonRubin(request)) {
            tests.put(effects.size(), complier.test(request.number("alpha")));
          }
          effects.add(effect);
        }
        made.putIfAbsent(measure[i], new ArrayList<>());
        Objects.requireNonNull(made.get(measure[i])).add(comparison);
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
        .put("headcount", Marshal.write(Headcount.ofLargest(made.values())))
        .put("table", ComplierMessages.table(joint.estimates(), tests, request.number("alpha")))
        .put("covariance", joint.covariance());
  }

  private static void outline(Comparison comparison, Message outline) {
    Sample sample = comparison.sample();
    outline
        .put("blocks", comparison.blocks())
        .put("lacking", comparison.lackingBlocks())
        .put("clusters", comparison.armCounts())
        .put("persons", comparison.persons());
    if (sample.totals().events().length > 0) {
      outline.put("events", comparison.armTotals(sample.totals().events()));
    }
    if (sample.totals().exposures().length > 0) {
      outline.put("exposure", comparison.armTotals(sample.totals().exposures()));
    }
  }

  private static void describe(Effect effect, double alpha, Message detail) {
    Analysis analysis = effect.analysis();
    AdjustedMeans fit = analysis.fit();
    double[][] slopes = new double[fit.slopes().length][];
    for (int pool = 0; pool < slopes.length; pool++) {
      slopes[pool] = fit.regression().factor(pool).markDropped(fit.slopes()[pool]);
    }
    describe(effect.comparison(), effect.arms(), Cautions.of(effect, alpha), detail);
    detail
        .put("model", analysis.model())
        .put("se_type", analysis.seType())
        .put("small_blocks", analysis.assignment().smallBlocks())
        .put("hajek_ratio", analysis.muchWiderThanInteracted(alpha).orElse(Double.NaN))
        .put("bias_risk", analysis.highBiasRisk().orElse(Double.NaN))
        .put("few_events_added", analysis.fewEvents().variance() > 0)
        .put("unseen_share", analysis.variance().unseenShare())
        .put("slopes", slopes);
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

  /** Adds the details that every kind of trial has. */
  static void describe(Comparison comparison, ArmSummary arms, Cautions cautions, Message detail) {
    detail
        .put("calibrated_ratio", cautions.calibratedRatio())
        .put("largest_weight", cautions.largestWeight())
        .put("fewest_events", cautions.fewestEvents())
        .put("binary", comparison.sample().totals().range().binary())
        .put("raw_means", new double[] {arms.control().mean(), arms.treated().mean()})
        .put("raw_sds", new double[] {arms.control().deviation(), arms.treated().deviation()})
        .put("control_sd", arms.deviation(ArmSummary.Yardstick.CONTROL))
        .put("pooled_sd", arms.deviation(ArmSummary.Yardstick.POOLED));
  }

  static Message effectSizes(Message request) {
    return Marshal.table(
        ArmSummary.effectSizes(Marshal.estimates(request), request.numbers("unit")),
        request.number("alpha"));
  }
}
