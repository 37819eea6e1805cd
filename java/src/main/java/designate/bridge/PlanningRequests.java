package designate.bridge;

import designate.description.BlockHeterogeneity;
import designate.description.BlockSpread;
import designate.design.Effect;
import designate.estimate.Level;
import designate.inference.Analysis;
import designate.inference.BlockEffects;
import designate.inference.Estimate;
import designate.inference.Scale;
import designate.parallel.Task;
import designate.planning.EarlierPeriods;
import designate.planning.EarlierTrial;
import designate.planning.Layout;
import designate.planning.PlanningValues;
import designate.planning.Shares;
import designate.trial.TrialOverTime;
import designate.variance.SeType;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/** The requests made before a trial begins, by their question. */
final class PlanningRequests {
  private PlanningRequests() {}

  /** Returns the task for a question that may take long, or null for any other. */
  static @Nullable Task<Message> task(Message request) {
    return switch (request.text("question")) {
      case "power" -> new PowerRequest(request).answers();
      case "constrained_assignment" -> new AssignmentRequest(request).constrained();
      default -> null;
    };
  }

  static Message answer(Message request) {
    String question = request.text("question");
    return switch (question) {
      case "assignment" -> new AssignmentRequest(request).free();
      case "sample_size" -> new PowerRequest(request).sampleSize();
      case "power_by_clusters" -> new PowerRequest(request).powerByClusters();
      case "shares" -> shares(request);
      case "treated_counts" -> treatedCounts(request);
      case "arm_shares" -> armShares(request);
      case "earlier_layout" -> earlierLayout(request);
      case "earlier_trial" -> earlierTrial(request);
      case "earlier_periods" -> earlierPeriods(request);
      default -> throw new IllegalArgumentException("unknown question " + question);
    };
  }

  private static Message write(Shares.Read read) {
    return new Message()
        .put("shares", read.values())
        .put("typed", Message.column(read.fractions(), Shares.Fraction::typed))
        .put("numerator", Message.column(read.fractions(), Shares.Fraction::numerator))
        .put("denominator", Message.column(read.fractions(), Shares.Fraction::denominator));
  }

  private static Message shares(Message request) {
    return write(
        Shares.read(request.numbers("shares"), request.numbersOr("sizes", () -> new double[0])));
  }

  private static Message treatedCounts(Message request) {
    double[] sizes = request.numbers("sizes");
    Shares.Read read = Shares.read(request.numbers("shares"), sizes);
    return write(read)
        .put("counts", Shares.counts(read.values(), sizes))
        .put("counts_as_typed", Shares.counts(request.numbers("shares"), sizes));
  }

  private static Message armShares(Message request) {
    Shares.Read read = Shares.readArms(request.numbers("shares"), request.numbers("sizes"));
    return write(read)
        .put("total", read.total())
        .put("is_allocation", read.isAllocation())
        .put("probabilities", read.probabilities())
        .put("fills_every_arm", read.fillsEveryArm(request.number("clusters")));
  }

  private static Message earlierLayout(Message request) {
    int[] perBlock = request.integers("clusters_per_block");
    boolean given = request.has("blocks") || request.has("block_size");
    int[] sizes = request.has("block_size") ? request.integers("block_size") : new int[0];
    Layout.Taken taken =
        request.has("by_block") && request.flag("by_block")
            ? Layout.takeBlocks(perBlock, given, sizes, request.numbers("treated"))
            : Layout.take(perBlock, given, sizes, request.numbers("treated"));
    Message reply =
        new Message()
            .put("clusters", (double) taken.clusters())
            .put("block_size", (double) taken.blockSize());
    taken
        .refusal()
        .ifPresent(first -> reply.put("refusal", first.reason()).put("row", first.row()));
    return reply;
  }

  private static Message earlierPeriods(Message request) {
    EarlierPeriods trial =
        EarlierPeriods.of(
            TimelineMessages.timeline(request), TimelineMessages.samples(request).get(0));
    TrialOverTime fitted = TimelineMessages.overTime(request);
    Effect effect = fitted.estimate(fitted.compare(TimelineMessages.samples(request).get(0)));
    return new Message()
        .put(
            "values",
            new Message()
                .put("size", trial.size())
                .put("size_cv", trial.sizeVariation())
                .put("icc", trial.icc())
                .put("sd", trial.deviation())
                .put("autocorrelation", trial.autocorrelation()))
        .put("clusters_per_block", trial.clustersPerBlock())
        .put("mean_size", trial.meanSize())
        .put("weights_change_size", trial.weightsChangeSize())
        .put("control_mean", effect.linearization().armMeans()[0]);
  }

  private static Message earlierTrial(Message request) {
    Analysis analysis = Marshal.analysis(request);
    Level level = analysis.options().level();
    BlockSpread spread =
        analysis.seType() == SeType.BLOCKS
            ? spread(analysis, request.number("alpha"))
            : BlockSpread.NONE;
    double effectSpread = Double.isNaN(spread.deviation()) ? 0 : spread.deviation();
    EarlierTrial trial =
        request.flag("blocked")
            ? new EarlierTrial(analysis.moments(), analysis.assignment(), level, effectSpread)
            : EarlierTrial.unblocked(analysis.moments(), analysis.assignment(), level);
    PlanningValues values = trial.values();
    return new Message()
        .put(
            "values",
            new Message()
                .put("size", values.size())
                .put("size_cv", values.sizeVariation())
                .put("size_cv_within", values.variationInBlocks())
                .put("icc", values.icc())
                .put("r2_between", values.betweenExplained())
                .put("r2_within", values.withinExplained())
                .put("covariates", (double) values.covariates())
                .put("block_sd", values.blockSpread())
                .put("covariate_icc", values.covariateIcc())
                .put("sd", trial.deviation()))
        .put("clusters_per_block", analysis.moments().clusters().countsByBlock())
        .put("mean_size", trial.meanSize())
        .put("weights_change_size", trial.weightsChangeSize())
        .put("explains_all_between", trial.explainsAllBetween())
        .put("errors_disagree", trial.disagreesWith(analysis.estimate().standardError()))
        .put("control_mean", analysis.armMeans()[0])
        .put("icc_interval", trial.iccInterval(request.number("alpha")))
        .put("effect_spread", onEachScale(spread, StatUtils.mean(analysis.armMeans())))
        .put("raised_icc", trial.covariatesRaisedIcc())
        .put("implied_error", trial.impliedError())
        .put("own_error", analysis.estimate().standardError());
  }

  private static BlockSpread spread(Analysis analysis, double alpha) {
    List<Estimate> effects =
        new BlockEffects(analysis, SeType.CALIBRATED, Integer.MAX_VALUE).complete(1);
    return BlockHeterogeneity.of(analysis, effects).spread(alpha);
  }

  // The spread of differences and its limits, carried to each scale by the slope of its link.
  private static Message onEachScale(BlockSpread spread, double mean) {
    double[] values = {spread.deviation(), spread.low(), spread.high()};
    return new Message()
        .put("difference", values)
        .put("ratio", MathArrays.scale(Scale.RATIO.slope(mean), values))
        .put("odds_ratio", MathArrays.scale(Scale.ODDS_RATIO.slope(mean), values))
        .put("hazard_ratio", MathArrays.scale(-1 / ((1 - mean) * Math.log1p(-mean)), values));
  }
}
