package designate.bridge;

import designate.description.ArmFlow;
import designate.description.BalanceTable;
import designate.description.BaselineTable;
import designate.description.ClusterSizes;
import designate.design.AnalysedUnits;
import designate.design.Comparison;
import designate.design.Sample;
import designate.diagnostics.Attrition;
import designate.diagnostics.BaselineVariable;
import designate.diagnostics.Clearinghouse;
import designate.diagnostics.Flow;
import designate.diagnostics.OutcomeIcc;
import designate.estimate.Assignment;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.Spread;
import java.util.Arrays;
import java.util.List;

/** Requests that describe a trial: its baseline, its clusters and their flow. */
final class DescriptionRequests {
  private DescriptionRequests() {}

  private static BaselineVariable variable(Message message) {
    return new BaselineVariable(
        message.integers("columns"),
        message.flag("omitted"),
        message.integer("missing"),
        message.numbers("fill"));
  }

  static Message balance(Message request) {
    BalanceTable table =
        BalanceTable.of(
            Marshal.comparison(request),
            request.messages("variables").stream().map(DescriptionRequests::variable).toList(),
            Marshal.options(request.message("options")));
    List<BaselineVariable.Compared> rows = table.rows();
    Message reply =
        new Message()
            .put("control_mean", Message.column(rows, row -> row.means()[0]))
            .put("treated_mean", Message.column(rows, row -> row.means()[1]))
            .put("std.difference", Message.column(rows, BaselineVariable.Compared::standardized))
            .put(
                "equivalence",
                rows.stream().map(row -> Clearinghouse.equivalence(row.effectSize())).toList())
            .put("effect_size", Message.column(rows, BaselineVariable.Compared::effectSize))
            .put(
                "table",
                Marshal.table(
                    rows.stream().map(BaselineVariable.Compared::difference).toList(),
                    request.number("alpha")));
    table.joint().ifPresent(test -> reply.put("joint", Marshal.write(test)));
    return reply;
  }

  static Message baseline(Message request) {
    BaselineTable table =
        new BaselineTable(
            Marshal.comparisons(request),
            request.messages("variables").stream()
                .map(v -> new BaselineTable.Entry(variable(v), v.integer("owner"), v.flag("flag")))
                .toList(),
            Marshal.options(request.message("options")),
            request.flag("clustered"),
            request.flag("compared_only"));
    return new Message()
        .put("rows", table.rows().stream().map(DescriptionRequests::write).toList())
        .put("sizes", table.sizes().stream().map(DescriptionRequests::write).toList())
        .put("joint", table.jointProbabilities());
  }

  static Message describe(Message request) {
    Comparison comparison = Marshal.comparison(request);
    Sample sample = comparison.sample();
    Options options =
        request.has("options") ? Marshal.options(request.message("options")) : Options.defaults();
    ClusterMoments moments = comparison.moments(Options.defaults());
    Assignment assignment = comparison.assignment(moments);
    AnalysedUnits analysed = AnalysedUnits.of(sample.roster(), List.of(comparison));
    return new Message()
        .put("small_blocks", assignment.smallBlocks())
        .put("sizes", write(ClusterSizes.of(moments.clusters().sizes())))
        .put("icc", OutcomeIcc.of(moments, assignment))
        .put("flow", write(Flow.of(comparison, options), request.number("alpha")))
        .put("to_analysis", write(Flow.toAnalysis(comparison, options), request.number("alpha")))
        .put(
            "counts",
            counts(
                List.of(
                    ArmFlow.of(sample, comparison.control(), analysed),
                    ArmFlow.of(sample, comparison.treated(), analysed))));
  }

  private static AnalysedUnits analysed(Message request) {
    return AnalysedUnits.of(SampleMessages.roster(request), Marshal.comparisons(request));
  }

  static Message analysedUnits(Message request) {
    AnalysedUnits analysed = analysed(request);
    return new Message()
        .put("unit", analysed.units())
        .put("arm", analysed.roster().arm())
        .put("size", analysed.sizes())
        .put("mean", analysed.means());
  }

  static Message headcount(Message request) {
    return Marshal.write(analysed(request).headcount());
  }

  /** The request lists all of an outcome's comparisons, and says which could be made. */
  static Message flow(Message request) {
    List<Sample> samples = SampleMessages.samples(request);
    List<ArmFlow> arms =
        ArmFlow.ofAll(
            Arrays.stream(request.integers("sample")).mapToObj(samples::get).toList(),
            request.integers("arm"),
            request.integer("control"),
            request.flags("made"));
    return counts(arms).put("arm", arms.stream().mapToInt(ArmFlow::arm).toArray());
  }

  private static Message counts(List<ArmFlow> arms) {
    List<Flow.Counts> assigned = arms.stream().map(ArmFlow::assigned).toList();
    return new Message()
        .put("clusters_assigned", assigned.stream().mapToInt(arm -> (int) arm.clusters()).toArray())
        .put("clusters", arms.stream().mapToInt(arm -> arm.analysed().clusters()).toArray())
        .put("persons_assigned", Message.column(assigned, Flow.Counts::persons))
        .put("persons", Message.column(arms, arm -> arm.analysed().persons()))
        .put("clusters_lost", Message.column(assigned, Flow.Counts::clustersLost))
        .put("persons_in_lost_clusters", Message.column(assigned, Flow.Counts::inLostClusters))
        .put("persons_lost", Message.column(assigned, Flow.Counts::lost))
        .put("persons_left_out", Message.column(assigned, Flow.Counts::leftOut))
        .put("persons_in_dropped_blocks", Message.column(arms, ArmFlow::personsInDroppedBlocks))
        .put("clusters_left_out", Message.column(arms, ArmFlow::clustersLeftOut));
  }

  private static Message write(BaselineTable.Row row) {
    return new Message()
        .put("entry", row.entry())
        .put("clustered", row.ofClusters())
        .put("share", row.isShare())
        .put("observed", Message.column(row.arms(), Spread::persons))
        .put("mean", Message.column(row.arms(), Spread::mean))
        .put("sd", Message.column(row.arms(), Spread::deviation))
        .put(
            "std.difference",
            Message.column(row.differences(), BaselineVariable.Compared::standardized))
        .put("p.value", Message.column(row.differences(), own -> own.difference().probability()));
  }

  static Message write(ClusterSizes sizes) {
    return new Message()
        .put("clusters", sizes.clusters())
        .put("persons", sizes.persons())
        .put("min", sizes.min())
        .put("median", sizes.median())
        .put("mean", sizes.mean())
        .put("max", sizes.max())
        .put("cv", sizes.cv());
  }

  // A row each for everyone, the clusters, the persons in those that remain, and those left out.
  private static Message write(Flow flow, double alpha) {
    List<Attrition> rows =
        List.of(flow.everyone(), flow.clusters(), flow.remaining(), flow.leftOut());
    return new Message()
        .put("overall", Message.column(rows, Attrition::overall))
        .put("control", Message.column(rows, Attrition::control))
        .put("treated", Message.column(rows, Attrition::treated))
        .put(
            "differential",
            Marshal.table(rows.stream().map(Attrition::differential).toList(), alpha))
        .put("cautious", write(rows.stream().map(Clearinghouse::cautious).toList()))
        .put("optimistic", write(rows.stream().map(Clearinghouse::optimistic).toList()));
  }

  private static Message write(List<Clearinghouse.Boundary> boundaries) {
    return new Message()
        .put("limit", Message.column(boundaries, Clearinghouse.Boundary::limit))
        .put("within", boundaries.stream().map(Clearinghouse.Boundary::within).toList());
  }
}
