package designate.bridge;

import designate.diagnostics.Attrition;
import designate.diagnostics.Balance;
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
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;

/** Requests that describe a trial or check a fit. */
final class DiagnosticRequests {
  private DiagnosticRequests() {}

  static Message diagnose(Message request) {
    Analysis analysis = Marshal.analysis(request);
    ClusterMoments pooled = analysis.moments().pooled();
    Assignment assignment = analysis.assignment();
    TreatmentCollinearity collinearity = new TreatmentCollinearity(pooled);
    LimitConditions conditions = LimitConditions.of(analysis.fit());
    Influence influence = Influence.of(analysis.fit());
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

  static Message balance(Message request) {
    ClusterMoments moments = Marshal.moments(request);
    Balance balance = new Balance(moments, Marshal.assignment(request, moments));
    Options options = Marshal.options(request.message("options"));
    List<Analysis> analyses = new ArrayList<>();
    double[] standardized = new double[moments.covariates()];
    for (int c = 0; c < standardized.length; c++) {
      analyses.add(balance.compare(c, options));
      double difference = analyses.get(c).estimate().value();
      standardized[c] = difference == 0 ? 0 : difference / balance.standardDeviation(c);
    }
    List<Estimate> differences = analyses.stream().map(Analysis::estimate).toList();
    Message reply =
        new Message()
            .put("control_mean", Message.column(analyses, analysis -> analysis.armMeans()[0]))
            .put("treated_mean", Message.column(analyses, analysis -> analysis.armMeans()[1]))
            .put("std.difference", standardized)
            .put("table", Marshal.table(differences, request.number("alpha")));
    balance.jointTest().ifPresent(test -> reply.put("joint", Marshal.write(test)));
    return reply;
  }

  static Message describe(Message request) {
    ClusterMoments moments = Marshal.moments(request);
    Assignment assignment = Marshal.assignment(request, moments);
    Message roster = request.message("roster");
    Attrition attrition =
        Attrition.of(
            roster.integers("block"),
            roster.flags("treated"),
            roster.numbers("assigned"),
            roster.numbers("lost"));
    double[] sizes = moments.clusters().sizes();
    Message spread =
        new Message()
            .put("min", StatUtils.min(sizes))
            .put("median", StatUtils.percentile(sizes, 50))
            .put("mean", StatUtils.mean(sizes))
            .put("max", StatUtils.max(sizes))
            .put("cv", Math.sqrt(StatUtils.variance(sizes)) / StatUtils.mean(sizes));
    return new Message()
        .put("small_blocks", assignment.smallBlocks())
        .put("sizes", spread)
        .put("icc", OutcomeIcc.of(moments, assignment))
        .put(
            "attrition",
            new double[] {attrition.overall(), attrition.control(), attrition.treated()})
        .put(
            "differential",
            Marshal.table(List.of(attrition.differential()), request.number("alpha")));
  }
}
