package designate.bridge;

import designate.design.Effect;
import designate.inference.AndersonRubin;
import designate.inference.Estimate;
import designate.inference.JointEstimates;
import designate.inference.Options;
import java.util.List;
import java.util.Map;

/** The Anderson-Rubin tests of complier effects, which take the place of the usual ones. */
final class ComplierMessages {
  private ComplierMessages() {}

  /** A fit saved by version 1 has no such option, and keeps the delta method's tests. */
  static boolean asksAndersonRubin(Message request) {
    return request.has("options")
        && request.message("options").has("interval")
        && request.message("options").text("interval").equals("anderson-rubin");
  }

  /** Returns a tidy table in which some rows, given by position, have these tests. */
  static Message table(
      List<Estimate> estimates, Map<Integer, AndersonRubin.Result> tests, double alpha) {
    Message table = Marshal.table(estimates, alpha);
    tests.forEach(
        (row, result) -> {
          table.numbers("statistic")[row] = result.test().statistic();
          table.numbers("p.value")[row] = result.test().probability();
          table.numbers("conf.low")[row] = result.lower();
          table.numbers("conf.high")[row] = result.upper();
        });
    return table;
  }

  /** Returns a request's complier effects, ready for the test that they are equal. */
  static JointEstimates underEquality(Message request) {
    Options options = Marshal.options(request.message("options"));
    return Effect.andersonRubin(
            Marshal.comparisons(request).stream().map(own -> Effect.of(own, options)).toList())
        .underEquality();
  }
}
