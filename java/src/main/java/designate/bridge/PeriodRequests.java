package designate.bridge;

import designate.description.ClusterSizes;
import designate.design.Effect;
import designate.design.Sample;
import designate.inference.JointEstimates;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.DesignException;
import designate.parallel.Task;
import designate.periods.EffectsOverTime;
import designate.periods.Panel;
import designate.periods.PanelCounts;
import designate.periods.PeriodIcc;
import designate.periods.PeriodTable;
import designate.periods.Sequences;
import designate.periods.Timeline;
import designate.trial.TrialOverTime;
import java.util.Arrays;
import java.util.List;

/** The requests that only a trial over time has. */
final class PeriodRequests {
  private PeriodRequests() {}

  static Task<Message> effectsOverTime(Message request) {
    TrialOverTime trial = TimelineMessages.overTime(request);
    Panel panel = trial.panel(trial.compare(TimelineMessages.samples(request).get(0)));
    Options options = TimelineMessages.options(request);
    try {
      return Operations.replying(
          request.text("by").equals("period")
              ? EffectsOverTime.byPeriod(panel, options)
              : EffectsOverTime.byDuration(
                  panel,
                  options,
                  TimelineMessages.durations(TimelineMessages.timeline(request), request)),
          effects -> Notices.withLevelNotices(write(effects, request), request));
    } catch (DesignException e) {
      return Task.finished(new Message().put("problem", e.problem()));
    }
  }

  private static Message write(EffectsOverTime effects, Message request) {
    if (effects.effects().isEmpty()) {
      return new Message().put("problem", effects.problems().get(0).problem());
    }
    JointEstimates joint = Effect.jointly(effects.effects());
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
  static Message tabulate(Message request) {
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
