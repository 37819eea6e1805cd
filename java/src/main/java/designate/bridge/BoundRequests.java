package designate.bridge;

import designate.design.Comparison;
import designate.design.Sample;
import designate.inference.Estimate;
import designate.moments.DesignException;
import designate.outcomes.Bounds;
import designate.outcomes.LeeBounds;
import designate.outcomes.Responses;
import java.util.ArrayList;
import java.util.List;

/** Requests for bounds on an effect whose outcome was partly lost. */
final class BoundRequests {
  private BoundRequests() {}

  /** Bounds each comparison that a request lists. One that cannot be gets its problem. */
  static List<Message> bounds(List<Sample> samples, List<Responses> responses, Message request) {
    int[] sample = request.integers("sample");
    int[] arm = request.integers("arm");
    List<Message> replies = new ArrayList<>();
    for (int i = 0; i < arm.length; i++) {
      Responses own = responses.get(sample[i]);
      Message reply = new Message().put("weightless", own.weightless());
      try {
        Comparison comparison =
            new Comparison(samples.get(sample[i]), arm[i], request.integer("control"));
        write(new LeeBounds(comparison, own), reply);
        reply.put("notices", Notices.ofBounds(reply));
      } catch (DesignException e) {
        reply.put("problem", e.problem());
      }
      replies.add(reply);
    }
    return replies;
  }

  private static void write(LeeBounds lee, Message reply) {
    write(lee.bounds(), reply)
        .put("reversed", write(lee.reversed(), new Message()))
        .put("response.control", lee.rates()[0])
        .put("response.treated", lee.rates()[1])
        .put("response_p", lee.rateGap().probability())
        .put("trimmed.share", lee.trimmedShare())
        .put("trims_treated", lee.trimsTreated());
  }

  private static Message write(Bounds bounds, Message message) {
    return message
        .put("bound.low", bounds.low().value())
        .put("bound.high", bounds.high().value())
        .put("std.error.low", bounds.low().standardError())
        .put("std.error.high", bounds.high().standardError())
        .put("df", bounds.low().df());
  }

  private static Bounds read(Message message) {
    double df = message.number("df");
    return new Bounds(
        new Estimate(message.number("bound.low"), message.number("std.error.low"), df),
        new Estimate(message.number("bound.high"), message.number("std.error.high"), df));
  }

  /** Returns the interval for each of the replies of {@link #bounds}. */
  static Message intervals(Message request) {
    List<double[]> intervals = new ArrayList<>();
    for (Message own : request.messages("bounds")) {
      intervals.add(
          own.has("problem")
              ? new double[] {Double.NaN, Double.NaN}
              : read(own)
                  .interval(
                      request.number("alpha"),
                      read(own.message("reversed")),
                      own.number("response_p")));
    }
    return new Message()
        .put("conf.low", Message.column(intervals, interval -> interval[0]))
        .put("conf.high", Message.column(intervals, interval -> interval[1]));
  }
}
