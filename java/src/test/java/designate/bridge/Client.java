package designate.bridge;

import designate.inference.Estimate;
import java.util.ArrayDeque;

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

  Message ask(String operation, Object... namesAndValues) {
    Message request =
        message(namesAndValues).put("operation", operation).put("threads", 2).put("alpha", 0.05);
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

  private static Message read(byte[] bytes) {
    return new Wire(bytes, new ArrayDeque<>()).decode();
  }
}
