package designate.bridge;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A message flattened for rJava, where each call has a fixed cost.
 *
 * @param numbers the layout's length; the layout, which gives the kind and the length of every
 *     node, parents first; then the nodes' numbers
 * @param text the nodes' texts and the named lists' names, one on each line
 * @param parcels the long vectors, in order, which cross apart so that neither side copies them
 */
record Wire(double[] numbers, String text, List<Object> parcels) {
  private static final int NAMED_LIST = 0;
  private static final int LIST = 1;
  private static final int TEXTS = 2;
  private static final int NUMBERS = 3;
  private static final int INTEGERS = 4;
  private static final int FLAGS = 5;
  private static final int NULL = 6;
  private static final int NUMBER_PARCEL = 7;
  private static final int INTEGER_PARCEL = 8;
  private static final int LONG_VECTOR = 5000;

  static Wire encode(Message message) {
    Writer writer = new Writer();
    writer.write(message);
    return writer.finish();
  }

  Message decode() {
    return (Message) Objects.requireNonNull(new Reader(this).read());
  }

  /** Rebuilds the nodes in order. R's integers and flags arrive as numbers. */
  private static final class Reader {
    private final double[] numbers;
    private final String[] texts;
    private final List<Object> parcels;
    private int parcel;
    private int node = 1;
    private int number;
    private int text;

    Reader(Wire wire) {
      numbers = wire.numbers;
      parcels = wire.parcels;
      texts = wire.text.split("\n", -1);
      number = 1 + (int) numbers[0];
    }

    @Nullable Object read() {
      int kind = (int) numbers[node++];
      int length = (int) numbers[node++];
      switch (kind) {
        case NAMED_LIST -> {
          Message message = new Message();
          for (String name : readTexts(length)) {
            Object value = read();
            if (value != null) {
              message.put(name, value);
            }
          }
          return message;
        }
        case LIST -> {
          List<Object> items = new ArrayList<>();
          for (int i = 0; i < length; i++) {
            items.add(Objects.requireNonNull(read()));
          }
          return items;
        }
        case TEXTS -> {
          return readTexts(length);
        }
        case NUMBER_PARCEL, INTEGER_PARCEL -> {
          return parcels.get(parcel++);
        }
        case NULL -> {
          return null;
        }
        default -> {
          number += length;
          return Arrays.copyOfRange(numbers, number - length, number);
        }
      }
    }

    private String[] readTexts(int length) {
      text += length;
      return Arrays.copyOfRange(texts, text - length, text);
    }
  }

  /** Collects the nodes in order. */
  private static final class Writer {
    private final List<Integer> layout = new ArrayList<>();
    private final List<double[]> pieces = new ArrayList<>();
    private final List<String> texts = new ArrayList<>();
    private final List<Object> parcels = new ArrayList<>();
    private long total;

    void write(Object value) {
      if (value instanceof Message message) {
        node(NAMED_LIST, message.fields().size());
        texts.addAll(message.fields().keySet());
        writeAll(message.fields().values());
      } else if (value instanceof List<?> items) {
        node(LIST, items.size());
        writeAll(items);
      } else if (value instanceof double[][] vectors) {
        write(Arrays.asList(vectors));
      } else if (value instanceof String string) {
        node(TEXTS, 1);
        texts.add(string.replace('\n', ' '));
      } else if (value instanceof Enum<?> constant) {
        write(Message.name(constant));
      } else if (value instanceof double[] numbers && numbers.length > LONG_VECTOR) {
        node(NUMBER_PARCEL, numbers.length);
        parcels.add(numbers);
      } else if (value instanceof int[] integers && integers.length > LONG_VECTOR) {
        node(INTEGER_PARCEL, integers.length);
        parcels.add(integers);
      } else if (value instanceof double[] numbers) {
        numbers(NUMBERS, numbers);
      } else if (value instanceof int[] integers) {
        double[] numbers = new double[integers.length];
        for (int i = 0; i < numbers.length; i++) {
          numbers[i] = integers[i];
        }
        numbers(INTEGERS, numbers);
      } else if (value instanceof Boolean flag) {
        numbers(FLAGS, flag ? 1 : 0);
      } else {
        numbers(value instanceof Integer ? INTEGERS : NUMBERS, ((Number) value).doubleValue());
      }
    }

    private void writeAll(Iterable<?> items) {
      for (Object item : items) {
        write(item);
      }
    }

    private void node(int kind, int length) {
      layout.add(kind);
      layout.add(length);
    }

    private void numbers(int kind, double... values) {
      node(kind, values.length);
      pieces.add(values);
      total += values.length;
    }

    Wire finish() {
      double[] numbers = new double[(int) Math.min(1 + layout.size() + total, Integer.MAX_VALUE)];
      int at = 0;
      numbers[at++] = layout.size();
      for (int entry : layout) {
        numbers[at++] = entry;
      }
      for (double[] piece : pieces) {
        System.arraycopy(piece, 0, numbers, at, piece.length);
        at += piece.length;
      }
      return new Wire(numbers, String.join("\n", texts), parcels);
    }
  }
}
