package designate.bridge;

import designate.design.Comparison;
import designate.design.Sample;
import designate.diagnostics.Attrition;
import designate.diagnostics.Balance;
import designate.diagnostics.BaselineVariable;
import designate.diagnostics.Clearinghouse;
import designate.diagnostics.Flow;
import designate.diagnostics.Influence;
import designate.diagnostics.LimitConditions;
import designate.diagnostics.OutcomeIcc;
import designate.diagnostics.SlopeDecomposition;
import designate.diagnostics.TreatmentCollinearity;
import designate.estimate.Assignment;
import designate.estimate.Level;
import designate.inference.Analysis;
import designate.inference.Estimate;
import designate.inference.JointTest;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.DesignException;
import designate.moments.Spread;
import designate.numeric.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/** Requests that describe a trial or check a fit. */
final class DiagnosticRequests {
  private DiagnosticRequests() {}

  static Message diagnose(Message request) {
    Comparison comparison = Marshal.comparison(request);
    Analysis analysis = comparison.analyse(Marshal.options(request.message("options")));
    ClusterMoments pooled = analysis.moments().pooled();
    Assignment assignment = analysis.assignment();
    TreatmentCollinearity collinearity = new TreatmentCollinearity(pooled);
    LimitConditions conditions = LimitConditions.of(analysis.linearized());
    Influence influence = Influence.of(analysis.linearized());
    List<Level> levels = List.of(Level.PERSON, Level.CLUSTER);
    List<Estimate> byLevel = levels.stream().map(level -> atLevel(analysis, level)).toList();
    return new Message()
        .put("icc", Marshal.write(collinearity.icc()))
        .put("mean_icc", collinearity.meanIcc())
        .put("effective_size", collinearity.effectiveSize())
        .put(
            "slopes",
            Marshal.write(
                SlopeDecomposition.of(pooled, analysis.fit().regression().sweep()::apply)))
        .put("levels", Marshal.table(byLevel, request.number("alpha")))
        .put("aggregation_ratio", byLevel.get(1).standardError() / byLevel.get(0).standardError())
        .put(
            "r_squared", Message.column(levels, level -> collinearity.explained(level, assignment)))
        .put("expected_r_squared", Message.column(levels, collinearity::expected))
        .put(
            "balance_p",
            new Balance(pooled, assignment)
                .jointTest()
                .map(JointTest::probability)
                .orElse(Double.NaN))
        .put("dominance", conditions.dominance())
        .put("weight_spread", conditions.weightSpread())
        .put("ratio_bias", conditions.ratioBias())
        .put("units", comparison.units())
        .put("nobs", pooled.clusters().sizes())
        .put("flow", write(Flow.of(comparison), request.number("alpha")))
        .put("weight", influence.weightShares())
        .put("influence", influence.shifts())
        .put("variance_share", influence.varianceShares());
  }

  private static Estimate atLevel(Analysis analysis, Level level) {
    Options options = analysis.options().with(analysis.seType()).with(level);
    try {
      return new Analysis(analysis.moments(), analysis.assignment(), options).estimate();
    } catch (DesignException undefined) {
      return new Estimate(Double.NaN, Double.NaN, Double.NaN);
    }
  }

  private static List<BaselineVariable> variables(Message request) {
    return request.messages("variables").stream()
        .map(
            v ->
                new BaselineVariable(
                    v.integers("columns"),
                    v.flag("omitted"),
                    v.integer("missing"),
                    v.number("fill")))
        .toList();
  }

  static Message balance(Message request) {
    Comparison comparison = Marshal.comparison(request);
    Options options = Marshal.options(request.message("options"));
    List<BaselineVariable.Compared> rows = new ArrayList<>();
    for (BaselineVariable variable : variables(request)) {
      try {
        rows.add(variable.compare(comparison, options));
      } catch (DesignException e) {
        // Its gaps can leave a variable too few clusters, where the others have enough.
        if (variable.missing() < 0) {
          throw e;
        }
        rows.add(BaselineVariable.Compared.UNKNOWN);
      }
    }
    Message reply =
        new Message()
            .put("control_mean", Message.column(rows, row -> row.means()[0]))
            .put("treated_mean", Message.column(rows, row -> row.means()[1]))
            .put("std.difference", Message.column(rows, BaselineVariable.Compared::standardized))
            .put(
                "equivalence",
                rows.stream().map(row -> Clearinghouse.equivalence(row.standardized())).toList())
            .put(
                "table",
                Marshal.table(
                    rows.stream().map(BaselineVariable.Compared::difference).toList(),
                    request.number("alpha")));
    ClusterMoments moments = comparison.moments(options);
    new Balance(moments, comparison.assignment(moments))
        .jointTest()
        .ifPresent(test -> reply.put("joint", Marshal.write(test)));
    return reply;
  }

  /** Describes each variable in one arm of some blocks of a sample, and those clusters. */
  static Message baseline(Message request) {
    Sample sample = SampleMessages.samples(request).get(0);
    int arm = request.integer("arm");
    int[] wanted = request.integers("blocks");
    IntPredicate blocks = block -> Arrays.binarySearch(wanted, block) >= 0;
    List<Spread> spreads =
        variables(request).stream().map(v -> v.inArm(sample, arm, blocks)).toList();
    int[] own =
        IntStream.range(0, sample.units().length)
            .filter(j -> sample.arm(j) == arm && blocks.test(sample.block(j)))
            .toArray();
    double[] sizes = Vectors.gather(sample.moments().clusters().sizes(), own);
    return new Message()
        .put("observed", Message.column(spreads, Spread::persons))
        .put("mean", Message.column(spreads, Spread::mean))
        .put("sd", Message.column(spreads, Spread::deviation))
        .put("clusters", own.length)
        .put("persons", StatUtils.sum(sizes))
        .put("sizes", sizes(sizes));
  }

  private static Message sizes(double[] sizes) {
    return new Message()
        .put("min", StatUtils.min(sizes))
        .put("median", StatUtils.percentile(sizes, 50))
        .put("mean", StatUtils.mean(sizes))
        .put("max", StatUtils.max(sizes))
        .put("cv", Math.sqrt(StatUtils.variance(sizes)) / StatUtils.mean(sizes));
  }

  static Message describe(Message request) {
    Comparison comparison = Marshal.comparison(request);
    ClusterMoments moments = comparison.moments(Options.defaults());
    Assignment assignment = comparison.assignment(moments);
    return new Message()
        .put("small_blocks", assignment.smallBlocks())
        .put("sizes", sizes(moments.clusters().sizes()))
        .put("icc", OutcomeIcc.of(moments, assignment))
        .put("flow", write(Flow.of(comparison), request.number("alpha")))
        .put("counts", counts(comparison.sample(), comparison.control(), comparison.treated()));
  }

  /** Counts two arms of a sample, whether or not they can be compared. */
  static Message countArms(Message request) {
    Sample sample = SampleMessages.samples(request).get(0);
    return counts(sample, request.integer("control"), request.integer("arm"));
  }

  private static Message counts(Sample sample, int control, int treated) {
    List<Flow.Counts> arms = List.of(Flow.count(sample, control), Flow.count(sample, treated));
    return new Message()
        .put("clusters_assigned", Message.column(arms, Flow.Counts::clusters))
        .put("persons_assigned", Message.column(arms, Flow.Counts::persons))
        .put("clusters_lost", Message.column(arms, Flow.Counts::clustersLost))
        .put("persons_in_lost_clusters", Message.column(arms, Flow.Counts::inLostClusters))
        .put("persons_lost", Message.column(arms, Flow.Counts::lost))
        .put("persons_left_out", Message.column(arms, Flow.Counts::leftOut));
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
