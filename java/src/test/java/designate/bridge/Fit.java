package designate.bridge;

import static designate.Checks.assertClose;
import static designate.bridge.Client.message;

import designate.inference.Estimate;
import java.util.List;

/**
 * What R keeps of a reading. Each later request goes to a new engine, as that of a saved fit does.
 */
record Fit(Message roster, Message options, Message reply) {
  Estimate estimate(int row) {
    return Client.estimate(reply.message("table"), row);
  }

  Message detail(int row) {
    return reply.messages("details").get(row);
  }

  List<String> notices(int row) {
    return Client.kinds(reply.items("notices").get(row));
  }

  /** Returns a request about all the comparisons, or about the first if it takes only one. */
  Message request(Object... more) {
    Message request =
        message("roster", roster, "options", options)
            .put("control", 0)
            .put("samples", reply.items("samples"));
    request.fields().putAll(reply.message("comparisons").fields());
    request.fields().putAll(message(more).fields());
    return request;
  }

  Message ask(String operation, Object... more) {
    return new Client().answer(operation, request(more));
  }

  /** Returns the code with which a request is refused. */
  String refusal(String operation, Object... more) {
    return new Client().ask(operation, request(more)).text("failure");
  }

  /** Asserts that the saved samples give the first estimate again. */
  void assertSurvivesSaving() {
    assertClose(estimate(0), Client.estimate(ask("estimate").message("table"), 0));
  }
}
