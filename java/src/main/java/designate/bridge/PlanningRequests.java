package designate.bridge;

import designate.estimate.Level;
import designate.inference.Analysis;
import designate.parallel.Task;
import designate.planning.EarlierTrial;
import designate.planning.PlanningValues;
import org.jspecify.annotations.Nullable;

/** The requests made before a trial begins, by their question. */
final class PlanningRequests {
  private PlanningRequests() {}

  /** Returns the task for a question that may take long, or null for any other. */
  static @Nullable Task<Message> task(Message request) {
    return switch (request.text("question")) {
      case "power" -> new PowerRequest(request);
      case "constrained_assignment" -> new AssignmentRequest(request).constrained();
      default -> null;
    };
  }

  static Message answer(Message request) {
    String question = request.text("question");
    return switch (question) {
      case "assignment" -> new AssignmentRequest(request).free();
      case "earlier_trial" -> earlierTrial(request);
      default -> throw new IllegalArgumentException("unknown question " + question);
    };
  }

  private static Message earlierTrial(Message request) {
    Analysis analysis = Marshal.analysis(request);
    Level level = analysis.options().level();
    EarlierTrial trial =
        request.flag("blocked")
            ? new EarlierTrial(analysis.moments(), analysis.assignment(), level)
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
                .put("sd", trial.deviation()))
        .put("clusters_per_block", analysis.moments().clusters().countsByBlock())
        .put("persons", analysis.moments().clusters().persons())
        .put("control_mean", analysis.armMeans()[0])
        .put("icc_interval", trial.iccInterval(request.number("alpha")))
        .put("raised_icc", trial.covariatesRaisedIcc())
        .put("implied_error", trial.impliedError())
        .put("own_error", analysis.estimate().standardError());
  }
}
