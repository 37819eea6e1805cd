package designate.bridge;

import designate.design.Census;
import designate.design.Design;
import designate.design.Roster;
import designate.design.Sample;
import designate.inference.Options;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Vectors;
import designate.periods.Calendar;
import designate.periods.Durations;
import designate.periods.Sequences;
import designate.periods.Timeline;
import designate.trial.Trial;
import designate.trial.TrialOverTime;
import java.util.Arrays;
import java.util.List;

/**
 * A trial over time as R holds it: a roster with a timeline. Only this class opens such a roster,
 * so a request that knows nothing of periods cannot take a cluster's units as independent.
 */
final class TimelineMessages {
  private TimelineMessages() {}

  static boolean isOverTime(Message request) {
    return request.has("roster") && request.message("roster").has("timeline");
  }

  /** Works out the timeline of a design whose blocks are strata. */
  static Message find(Design design, Message request) {
    double[] ids = design.ids(Census.Key.CLUSTER);
    Timeline timeline =
        Timeline.of(
            design.roster(),
            ids,
            request.integers("block"),
            request.integers("period"),
            request.integer("treated"));
    double[] movers = request.flag("nest") ? new double[0] : timeline.idsInSeveralBlocks(ids);
    if (movers.length > 0) {
      return new Message()
          .put("problem", Problem.CLUSTER_IN_SEVERAL_BLOCKS)
          .put("clusters", movers);
    }
    Sequences sequences = Sequences.of(timeline);
    Calendar calendar = calendar(timeline, request.message("calendar"));
    Durations durations = Durations.of(timeline, calendar);
    return new Message()
        .put(
            "timeline",
            new Message()
                .put("cluster", timeline.clusterOfUnit())
                .put("block", timeline.blockOfStratum())
                .put("period", timeline.periodOfStratum())
                .put("treated", timeline.treatedArm())
                .put("duration", durations.ofUnit())
                .put("unknown_starts", durations.unknownStarts()))
        .put("treatment_changes", calendar.treatmentChanges())
        .put(
            "sequences",
            new Message()
                .put("layout", sequences.layout())
                .put("conditions", Arrays.asList(sequences.conditions()))
                .put(
                    "has_baseline",
                    Arrays.stream(timeline.firstTreatedByBlock()).anyMatch(t -> t > 0))
                .put("sizes", sequences.sizes())
                .put("of_cluster", sequences.ofCluster())
                .put("first_units", timeline.firstUnits())
                .put("ambiguous", sequences.ambiguous())
                .put("leavers", Vectors.gather(timeline.firstUnits(), timeline.leavers())))
        .put("absent", timeline.absences())
        .put("unassigned", timeline.byPeriod(design.personsWithoutArm()));
  }

  private static Calendar calendar(Timeline timeline, Message calendar) {
    return Calendar.of(
        timeline,
        calendar.numbers("times"),
        calendar.integers("places"),
        new Calendar.Rows(
            calendar.integers("unit"), calendar.integers("place"), calendar.integers("condition")));
  }

  static Durations durations(Timeline timeline, Message request) {
    Message own = request.message("roster").message("timeline");
    return options(request).isFirstEdition()
        ? Durations.ofPositions(timeline)
        : new Durations(own.integers("duration"), own.integers("unknown_starts"));
  }

  static Timeline timeline(Message request) {
    Message own = request.message("roster").message("timeline");
    return new Timeline(
        roster(request),
        own.integers("cluster"),
        own.integers("block"),
        own.integers("period"),
        own.integer("treated"));
  }

  private static Roster roster(Message request) {
    return SampleMessages.readRoster(request.message("roster"));
  }

  /** Returns the samples of either kind of trial. */
  static List<Sample> samples(Message request) {
    return SampleMessages.samples(roster(request), request);
  }

  /** Returns a request's options, or the defaults if it has none. */
  static Options options(Message request) {
    if (!request.has("options")) {
      return Options.defaults();
    }
    Message given = request.message("options");
    Options options = Marshal.options(given);
    if (!isOverTime(request)) {
      return options;
    }
    // Options that say nothing of the baseline were made for a parallel trial.
    DesignException.throwIf(!given.has("baseline"), Problem.NOT_FOR_PERIODS);
    return given.flag("baseline") ? options : options.withoutBaseline();
  }

  /** Returns a request's trial, which is over time if its roster has a timeline. */
  static Trial trial(Message request) {
    return isOverTime(request) ? overTime(request) : Trial.parallel(options(request));
  }

  static TrialOverTime overTime(Message request) {
    return new TrialOverTime(timeline(request), options(request));
  }
}
