package designate.bridge;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Queue;

/** Writes one message as a {@link Wire}. */
final class WireWriter {
  private static final int FORMAT_VERSION = 2;
  private static final int OLDEST_READER = 0x020300;
  private static final int HAS_TAG = 1 << 10;
  private static final int IN_UTF8 = 1 << 15;
  private static final double NA = Double.longBitsToDouble(0x7FF80000000007A2L);

  private static final int LONG_VECTOR = 5000;

  // Past this size short vectors also cross apart, so that the bytes always fit in an array.
  private static final int MANY_BYTES = 1 << 26;

  private final Queue<Object> parcels = new ArrayDeque<>();
  private double[] staged = {};
  private ByteBuffer out = ByteBuffer.allocate(1 << 12).order(ByteOrder.nativeOrder());

  /** Copies numbers, with R's NA for each NaN. */
  static void copyWithNa(double[] values, double[] target) {
    // A piece is searched while it is in the cache.
    for (int from = 0; from < values.length; from += LONG_VECTOR) {
      int to = Math.min(values.length, from + LONG_VECTOR);
      System.arraycopy(values, from, target, from, to - from);
      for (int i = from; i < to; i++) {
        if (Double.isNaN(values[i])) {
          target[i] = NA;
        }
      }
    }
  }

  Wire write(Message message) {
    out.put((byte) 'B').put((byte) '\n');
    out.putInt(FORMAT_VERSION).putInt(OLDEST_READER).putInt(OLDEST_READER);
    item(message);
    return new Wire(Arrays.copyOf(out.array(), out.position()), parcels);
  }

  private void item(Object value) {
    if (value instanceof Message message) {
      list(Wire.HAS_ATTRIBUTES, message.fields().values());
      start(Wire.PAIR | HAS_TAG, Wire.SYMBOL, 0);
      string("names");
      texts(message.fields().keySet());
      room(Integer.BYTES).putInt(Wire.NULL);
    } else if (value instanceof double[] numbers) {
      numbers(numbers);
    } else if (value instanceof int[] integers) {
      integers(integers);
    } else if (value instanceof List<?> items) {
      list(0, items);
    } else if (value instanceof double[][] vectors) {
      list(0, Arrays.asList(vectors));
    } else if (value instanceof String text) {
      texts(List.of(text));
    } else if (value instanceof Enum<?> constant) {
      texts(List.of(Message.name(constant)));
    } else if (value instanceof Boolean flag) {
      start(Wire.FLAGS, 1, Integer.BYTES).putInt(flag ? 1 : 0);
    } else if (value instanceof Integer integer) {
      start(Wire.INTEGERS, 1, Integer.BYTES).putInt(integer);
    } else {
      numbers(new double[] {((Number) value).doubleValue()});
    }
  }

  private void list(int flags, Collection<?> items) {
    start(Wire.LIST | flags, items.size(), 0);
    for (Object item : items) {
      item(item);
    }
  }

  private void numbers(double[] values) {
    if (crossesApart(values.length)) {
      parcel(values, "[D");
    } else {
      staged = staged.length < values.length ? new double[values.length] : staged;
      int bytes = Double.BYTES * values.length;
      copyWithNa(values, staged);
      start(Wire.NUMBERS, values.length, bytes).asDoubleBuffer().put(staged, 0, values.length);
      out.position(out.position() + bytes);
    }
  }

  private void integers(int[] values) {
    if (crossesApart(values.length)) {
      parcel(values, "[I");
    } else {
      start(Wire.INTEGERS, values.length, Integer.BYTES * values.length);
      for (int value : values) {
        out.putInt(value);
      }
    }
  }

  private boolean crossesApart(int length) {
    return length > (out.position() < MANY_BYTES ? LONG_VECTOR : 1);
  }

  private void parcel(Object vector, String type) {
    parcels.add(vector);
    start(Wire.PERSISTENT, 0, Integer.BYTES).putInt(1);
    string(type);
  }

  private void texts(Collection<String> texts) {
    start(Wire.TEXTS, texts.size(), 0);
    for (String text : texts) {
      string(text);
    }
  }

  private void string(String text) {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    start(Wire.STRING | IN_UTF8, bytes.length, bytes.length).put(bytes);
  }

  // Writes the two integers that open an item, and makes room for its contents.
  private ByteBuffer start(int flags, int length, int contentBytes) {
    return room(2 * Integer.BYTES + contentBytes).putInt(flags).putInt(length);
  }

  private ByteBuffer room(int bytes) {
    if (out.remaining() < bytes) {
      out = ByteBuffer.allocate(2 * out.position() + bytes).order(out.order()).put(out.flip());
    }
    return out;
  }
}
