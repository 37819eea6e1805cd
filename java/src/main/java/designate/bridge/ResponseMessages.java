package designate.bridge;

import designate.design.Completion;
import designate.design.Roster;
import designate.outcomes.TippingPoint;
import designate.parallel.Task;
import designate.response.ResponseModel;
import designate.rows.ResponseColumns;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Response weights and tipping points, as R asks for them and holds them. */
final class ResponseMessages {
  private ResponseMessages() {}

  static ResponseColumns columns(Message asked) {
    return new ResponseColumns(
        Reading.columns(asked.message("predictors")),
        asked.messages("left_out").stream().map(own -> own.integers("columns")).toList(),
        asked.flag("visits"));
  }

  static Message write(Completion completion) {
    return new Message()
        .put("observed", SampleMessages.write(completion.observed()))
        .put("with_lost", SampleMessages.holding(completion.withLost()))
        .put(
            "arms",
            completion.weights().entrySet().stream()
                .map(arm -> write(arm.getValue()).put("arm", arm.getKey()))
                .toList());
  }

  private static Message write(ResponseModel.Summary weights) {
    return new Message()
        .put("assigned", weights.assigned())
        .put("respondents", weights.respondents())
        .put("largest_weight", weights.largestWeight())
        .put("effective_size", weights.effectiveSize())
        .put("lost_mean", weights.lostMean())
        .put("uncovered", weights.uncovered());
  }

  static Completion completion(Roster roster, Message message) {
    Map<Integer, ResponseModel.Summary> weights = new TreeMap<>();
    for (Message arm : message.messages("arms")) {
      weights.put(
          arm.integer("arm"),
          new ResponseModel.Summary(
              arm.number("assigned"),
              arm.number("respondents"),
              arm.number("largest_weight"),
              arm.number("effective_size"),
              arm.number("lost_mean"),
              arm.integers("uncovered")));
    }
    return new Completion(
        SampleMessages.sample(roster, message.message("observed")),
        SampleMessages.moments(message.message("with_lost")),
        weights);
  }

  private static TippingPoint tipping(Message request) {
    return new TippingPoint(
        Marshal.comparison(request), Marshal.options(request.message("options")));
  }

  /** Replies with the treated arm's tipping point, and then the control's. */
  static Task<Message> tippingPoints(Message request) {
    TippingPoint tipping = tipping(request);
    List<Integer> arms = List.of(request.integer("arm"), request.integer("control"));
    List<ResponseModel.Summary> weights = arms.stream().map(tipping::weights).toList();
    return Operations.each(
        arms.size(),
        side -> tipping.shift(arms.get(side), request.number("alpha")),
        shifts ->
            new Message()
                .put("shift", Message.column(shifts, Double::doubleValue))
                .put("lost", Message.column(weights, own -> own.assigned() - own.respondents()))
                .put("lost_mean", Message.column(weights, ResponseModel.Summary::lostMean))
                .put("lowest", Message.column(arms, arm -> tipping.range(arm)[0]))
                .put("highest", Message.column(arms, arm -> tipping.range(arm)[1])));
  }

  /** Replies with the estimate under each pair of shifts. */
  static Task<Message> shifted(Message request) {
    TippingPoint tipping = tipping(request);
    double[] control = request.numbers("control_shift");
    double[] treated = request.numbers("treated_shift");
    return Operations.each(
        control.length,
        i -> tipping.shifted(control[i], treated[i]),
        estimates -> Marshal.table(estimates, request.number("alpha")));
  }

  /** Replies with a comparison's adjusted means, the control's first, each with its interval. */
  static Message armMeans(Message request) {
    return Marshal.table(Marshal.analysis(request).armEstimates(), request.number("alpha"));
  }
}
