package designate.bridge;

import designate.description.ClusterSizes;
import designate.design.Comparison;
import designate.design.Headcount;
import designate.design.Sample;
import designate.inference.JointEstimates;
import designate.moments.ClusterMoments;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.periods.Durations;
import designate.periods.EffectsOverTime;
import designate.periods.Panel;
import designate.periods.PanelCounts;
import designate.periods.PeriodAnalysis;
import designate.periods.PeriodEffect;
import designate.periods.PeriodIcc;
import designate.periods.PeriodOptions;
import designate.periods.PeriodTable;
import designate.periods.Sequences;
import designate.periods.Timeline;
import designate.variance.SeType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The requests about a trial over time. */
final class PeriodRequests {
  private PeriodRequests() {}

  static Message answer(Message request) {
    return switch (request.text("operation")) {
      case "estimate" -> estimate(TimelineMessages.samples(request), request);
      case "effects_over_time" -> effectsOverTime(request);
      case "period_table" -> tabulate(request);
      default -> Operations.answer(request);
    };
  }

  /** Answers as {@link EstimateRequests#estimate} does, with counts of the real clusters. */
  static Message estimate(List<Sample> samples, Message request) {
    Timeline timeline = TimelineMessages.timeline(request);
    PeriodOptions options = TimelineMessages.options(request);
    int[] measure = request.integers("measure");
    List<Message> outlines = new ArrayList<>();
    List<Message> details = new ArrayList<>();
    List<PeriodEffect> effects = new ArrayList<>();
    Map<Integer, List<Panel>> made = new TreeMap<>();
    for (int i = 0; i < measure.length; i++) {
      Message outline = new Message();
      Message detail = new Message();
      outlines.add(outline);
      details.add(detail);
      try {
        Sample sample = samples.get(request.integers("sample")[i]);
        Comparison comparison = TimelineMessages.comparison(timeline, sample);
        Panel panel = Panel.of(timeline, comparison, options);
        outline(panel, comparison, outline);
        if (request.has("options")) {
          PeriodAnalysis analysis = new PeriodAnalysis(timeline, comparison, options);
          describe(analysis, TimelineMessages.durations(timeline, request), detail);
          effects.add(analysis.effect());
        }
        made.computeIfAbsent(measure[i], key -> new ArrayList<>()).add(panel);
      } catch (DesignException e) {
        if (e.problem() == Problem.INVALID_VALUE) {
          throw e;
        }
        (outline.has("blocks") ? detail : outline).put("problem", e.problem());
      }
    }
    JointEstimates joint = PeriodEffect.jointly(effects);
    Headcount headcount =
        made.values().stream()
            .map(PanelCounts::headcount)
            .max(Comparator.comparingDouble(Headcount::persons))
            .orElse(new Headcount(0, 0, 0));
    return new Message()
        .put("outlines", outlines)
        .put("details", details)
        .put("headcount", Marshal.write(headcount))
        .put("table", Marshal.table(joint.estimates(), request.number("alpha")))
        .put("covariance", joint.covariance());
  }

  private static void outline(Panel panel, Comparison comparison, Message outline) {
    Sample sample = comparison.sample();
    PanelCounts counts = PanelCounts.of(panel);
    outline
        .put("blocks", panel.strataInRoster())
        .put("lacking", panel.inOtherBlocks(comparison.lackingBlocks()))
        .put("periods", panel.periods())
        .put("clusters", counts.clusters())
        .put("units", counts.units())
        .put("persons", counts.persons());
    if (sample.totals().events().length > 0) {
      outline.put("events", panel.totals(sample.totals().events()));
    }
    if (sample.totals().exposures().length > 0) {
      outline.put("exposure", panel.totals(sample.totals().exposures()));
    }
  }

  private static void describe(PeriodAnalysis analysis, Durations durations, Message detail) {
    PeriodEffect effect = analysis.effect();
    EstimateRequests.describe(analysis.comparison(), analysis.arms(), analysis.cautions(), detail);
    detail
        .put("model", analysis.model())
        .put("se_type", SeType.CALIBRATED)
        .put("small_blocks", analysis.smallStrata())
        .put("risks_bias", analysis.risksBias())
        .put("hajek_ratio", Double.NaN)
        .put("unseen_share", effect.variance().unseenShare())
        .put("slopes", new double[][] {analysis.slopes()})
        .put("arm_means", effect.linearization().armMeans())
        .put("has_baseline", analysis.panel().hasBaseline())
        .put("baseline_slope", analysis.baselineSlope())
        .put("without_baseline", analysis.panel().clustersWithoutBaseline())
        .put("variance_ratio", analysis.varianceRatio())
        .put("duration_weights", analysis.durationWeights(durations));
  }

  private static Message effectsOverTime(Message request) {
    PeriodAnalysis analysis = TimelineMessages.analyses(request).get(0);
    EffectsOverTime effects;
    try {
      effects =
          request.text("by").equals("period")
              ? EffectsOverTime.byPeriod(analysis)
              : EffectsOverTime.byDuration(
                  analysis,
                  TimelineMessages.durations(TimelineMessages.timeline(request), request));
    } catch (DesignException e) {
      return new Message().put("problem", e.problem());
    }
    JointEstimates joint = PeriodEffect.jointly(effects.effects());
    List<PanelCounts> counts = effects.counts();
    return new Message()
        .put("model", effects.model())
        .put("levels", effects.levels())
        .put("table", Marshal.table(joint.estimates(), request.number("alpha")))
        .put("covariance", joint.covariance())
        .put("unseen_share", Message.column(effects.effects(), e -> e.variance().unseenShare()))
        .put("control_clusters", Message.column(counts, own -> own.clusters()[0]))
        .put("treated_clusters", Message.column(counts, own -> own.clusters()[1]))
        .put("control_persons", Message.column(counts, own -> own.persons()[0]))
        .put("treated_persons", Message.column(counts, own -> own.persons()[1]))
        .put("missing", Message.column(effects.problems(), EffectsOverTime.Missing::level))
        .put("why", effects.problems().stream().map(EffectsOverTime.Missing::problem).toList());
  }

  /** Tabulates all the periods of a request's one sample. */
  private static Message tabulate(Message request) {
    Timeline timeline = TimelineMessages.timeline(request);
    Sample sample = TimelineMessages.samples(request).get(0);
    List<PeriodTable.Loss> losses = PeriodTable.losses(timeline, sample);
    PeriodIcc icc = PeriodIcc.of(timeline, sample);
    return new Message()
        .put("cells", write(PeriodTable.bySequence(timeline, Sequences.of(timeline), sample)))
        .put("conditions", write(PeriodTable.byCondition(timeline, sample)))
        .put(
            "losses",
            new Message()
                .put("period", Message.column(losses, PeriodTable.Loss::period))
                .put("condition", Message.column(losses, PeriodTable.Loss::condition))
                .put("persons_assigned", Message.column(losses, PeriodTable.Loss::assigned))
                .put("persons_lost", Message.column(losses, PeriodTable.Loss::lost))
                .put("persons_left_out", Message.column(losses, PeriodTable.Loss::leftOut)))
        .put("units", units(sample))
        .put(
            "sizes",
            DescriptionRequests.write(ClusterSizes.of(sample.moments().clusters().sizes())))
        .put("icc", icc.within())
        .put("icc_between", icc.between())
        .put("autocorrelation", icc.autocorrelation());
  }

  private static Message write(List<PeriodTable.Cell> cells) {
    return new Message()
        .put("sequence", Message.column(cells, PeriodTable.Cell::sequence))
        .put("period", Message.column(cells, PeriodTable.Cell::period))
        .put("condition", Message.column(cells, PeriodTable.Cell::condition))
        .put("clusters", Message.column(cells, PeriodTable.Cell::clusters))
        .put("persons", Message.column(cells, cell -> cell.outcome().persons()))
        .put("events", Message.column(cells, PeriodTable.Cell::events))
        .put("mean", Message.column(cells, cell -> cell.outcome().mean()))
        .put("sd", Message.column(cells, cell -> cell.outcome().deviation()))
        .put("exposure", Message.column(cells, PeriodTable.Cell::exposure));
  }

  private static Message units(Sample sample) {
    ClusterMoments moments = sample.moments();
    double origin = moments.origin()[moments.covariates()];
    return new Message()
        .put("unit", sample.units())
        .put("size", moments.clusters().sizes())
        .put(
            "mean",
            Arrays.stream(moments.means()[moments.covariates()])
                .map(mean -> mean + origin)
                .toArray());
  }
}
