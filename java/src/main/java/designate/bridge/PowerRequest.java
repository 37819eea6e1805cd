package designate.bridge;

import designate.inference.PlannedDesign;
import designate.inference.Power;
import java.util.ArrayList;
import java.util.List;

/** The request for power or for a detectable effect, one case at a time. */
final class PowerRequest {
  private PowerRequest() {}

  static Message answer(Message request) {
    List<Message> answers = new ArrayList<>();
    for (Message plan : request.messages("cases")) {
      Power power = power(plan, request.number("alpha"));
      boolean givenEffect = plan.has("effect");
      double effect =
          givenEffect ? plan.number("effect") : power.detectableEffect(plan.number("power"));
      answers.add(
          new Message()
              .put("effect", effect)
              .put("power", givenEffect ? power.at(effect) : plan.number("power"))
              .put("std.error", power.standardError())
              .put("df", power.df()));
    }
    return new Message().put("cases", answers);
  }

  private static Power power(Message plan, double alpha) {
    if (plan.has("std.error")) {
      return new Power(plan.number("std.error"), plan.number("df"), alpha);
    }
    return new PlannedDesign(
            plan.integer("clusters"),
            plan.integer("blocks"),
            plan.number("size"),
            plan.number("size_cv"),
            plan.number("icc"),
            plan.number("r2_between"),
            plan.number("r2_within"),
            plan.integer("covariates"),
            plan.number("treated"))
        .power(alpha);
  }
}
