package designate.bridge;

import static org.junit.jupiter.api.Assertions.assertFalse;

import designate.inference.Estimate;
import java.util.ArrayDeque;
import java.util.List;

/** Talks to an engine as R does. */
final class Client {
  final Engine engine = new Engine();

  /** Returns a message from alternating names and values. */
  static Message message(Object... namesAndValues) {
    Message message = new Message();
    for (int i = 0; i < namesAndValues.length; i += 2) {
      message.put((String) namesAndValues[i], namesAndValues[i + 1]);
    }
    return message;
  }

  static Message options(String model, String seType) {
    return message(
        "model",
        model,
        "se_type",
        seType,
        "aggregate",
        false,
        "slopes",
        "common",
        "bound",
        false,
        "collinearity",
        false);
  }

  static Estimate estimate(Message table, int row) {
    return Marshal.estimates(table).get(row);
  }

  /** Returns the kinds of some notices. */
  static List<String> kinds(Object notices) {
    return ((List<?>) notices).stream().map(notice -> ((Message) notice).text("kind")).toList();
  }

  Message ask(String operation, Object... namesAndValues) {
    return ask(operation, message(namesAndValues));
  }

  Message ask(String operation, Message fields) {
    Message request =
        ((Message) sendable(fields))
            .put("operation", operation)
            .put("threads", 2)
            .put("alpha", 0.05);
    Wire wire = Wire.encode(request.put("seed", new int[] {1, 2}));
    for (Object parcel : wire.parcels()) {
      engine.parcel((double[]) parcel);
    }
    Message reply = read(engine.ask(wire.bytes()));
    while (reply.has("share_done")) {
      reply = read(engine.advance());
    }
    return reply;
  }

  /** Asks, and fails the test with the engine's own words if there is no answer. */
  Message answer(String operation, Message fields) {
    Message reply = ask(operation, fields);
    assertFalse(reply.has("failure"), () -> reply.text("detail"));
    return reply;
  }

  // Requests hold parts of earlier replies, whose words were read as R's vectors of length one.
  private static Object sendable(Object value) {
    if (value instanceof Message message) {
      Message copy = new Message();
      message.fields().forEach((name, field) -> copy.put(name, sendable(field)));
      return copy;
    }
    if (value instanceof List<?> items) {
      return items.stream().map(Client::sendable).toList();
    }
    return value instanceof String[] words ? words[0] : value;
  }

  private static Message read(byte[] bytes) {
    return new Wire(bytes, new ArrayDeque<>()).decode();
  }
}
