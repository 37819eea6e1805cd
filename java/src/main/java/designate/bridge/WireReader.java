package designate.bridge;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Rebuilds a message from a {@link Wire}. R's integers and flags become numbers. */
final class WireReader {
  // Two letters for the format, and three version numbers.
  private static final int HEADER_BYTES = 14;
  private static final int TYPE_BITS = 0xFF;

  private final ByteBuffer in;
  private final Queue<Object> parcels;

  WireReader(Wire wire) {
    in = ByteBuffer.wrap(wire.bytes()).order(ByteOrder.nativeOrder()).position(HEADER_BYTES);
    parcels = wire.parcels();
  }

  Message message() {
    return (Message) Objects.requireNonNull(item());
  }

  private @Nullable Object item() {
    int flags = in.getInt();
    return switch (flags & TYPE_BITS) {
      case Wire.NULL -> null;
      case Wire.NUMBERS -> numbers();
      case Wire.FLAGS, Wire.INTEGERS -> integers();
      case Wire.TEXTS -> texts();
      case Wire.LIST -> list((flags & Wire.HAS_ATTRIBUTES) != 0);
      case Wire.PERSISTENT -> parcel();
      default ->
          throw new IllegalArgumentException("R's type " + (flags & TYPE_BITS) + " was sent");
    };
  }

  private double[] numbers() {
    double[] values = new double[in.getInt()];
    for (int i = 0; i < values.length; i++) {
      values[i] = in.getDouble();
    }
    return values;
  }

  private double[] integers() {
    double[] values = new double[in.getInt()];
    for (int i = 0; i < values.length; i++) {
      int value = in.getInt();
      values[i] = value == Integer.MIN_VALUE ? Double.NaN : value;
    }
    return values;
  }

  private String[] texts() {
    String[] values = new String[in.getInt()];
    for (int i = 0; i < values.length; i++) {
      values[i] = string();
    }
    return values;
  }

  private String string() {
    in.getInt();
    int length = in.getInt();
    if (length < 0) {
      return "NA";
    }
    in.position(in.position() + length);
    return new String(in.array(), in.position() - length, length, StandardCharsets.UTF_8);
  }

  private Object parcel() {
    in.getInt();
    texts();
    return parcels.remove();
  }

  private Object list(boolean named) {
    @Nullable Object[] items = new Object[in.getInt()];
    for (int i = 0; i < items.length; i++) {
      items[i] = item();
    }
    if (!named) {
      return List.copyOf(Arrays.asList(items));
    }
    String[] names = names();
    Message message = new Message();
    for (int i = 0; i < items.length; i++) {
      Object item = items[i];
      if (item != null) {
        message.put(names[i], item);
      }
    }
    return message;
  }

  // The attributes are one pair, whose tag R spells out only the first time.
  private String[] names() {
    in.getInt();
    if (in.getInt() == Wire.SYMBOL) {
      string();
    }
    in.getInt();
    String[] names = texts();
    in.getInt();
    return names;
  }
}
