package designate.bridge;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A message flattened into three arrays, because each call across rJava has a fixed cost. The
 * layout gives the kind and the length of every node, parents first; a named list's names go with
 * the texts.
 */
record Wire(int[] layout, double[] numbers, String[] texts) {
  private static final int NAMED_LIST = 0;
  private static final int LIST = 1;
  private static final int TEXTS = 2;
  private static final int NUMBERS = 3;
  private static final int INTEGERS = 4;
  private static final int FLAGS = 5;

  static Wire encode(Message message) {
    Writer writer = new Writer();
    writer.write(message);
    return writer.finish();
  }

  Message decode() {
    return (Message) new Reader(this).read();
  }

  /** Rebuilds the nodes in order. R's integers and flags arrive as numbers. */
  private static final class Reader {
    private final Wire wire;
    private int node;
    private int number;
    private int text;

    Reader(Wire wire) {
      this.wire = wire;
    }

    Object read() {
      int kind = wire.layout[node++];
      int length = wire.layout[node++];
      switch (kind) {
        case NAMED_LIST -> {
          Message message = new Message();
          for (String name : readTexts(length)) {
            message.put(name, read());
          }
          return message;
        }
        case LIST -> {
          List<Object> items = new ArrayList<>();
          for (int i = 0; i < length; i++) {
            items.add(read());
          }
          return items;
        }
        case TEXTS -> {
          return readTexts(length);
        }
        default -> {
          number += length;
          return Arrays.copyOfRange(wire.numbers, number - length, number);
        }
      }
    }

    private String[] readTexts(int length) {
      text += length;
      return Arrays.copyOfRange(wire.texts, text - length, text);
    }
  }

  /** Collects the nodes in order. */
  private static final class Writer {
    private final List<Integer> layout = new ArrayList<>();
    private final List<double[]> pieces = new ArrayList<>();
    private final List<String> texts = new ArrayList<>();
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
        texts.add(string);
      } else if (value instanceof Enum<?> constant) {
        write(Message.name(constant));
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
      double[] numbers = new double[(int) Math.min(total, Integer.MAX_VALUE)];
      int at = 0;
      for (double[] piece : pieces) {
        System.arraycopy(piece, 0, numbers, at, piece.length);
        at += piece.length;
      }
      int[] nodes = new int[layout.size()];
      for (int i = 0; i < nodes.length; i++) {
        nodes[i] = layout.get(i);
      }
      return new Wire(nodes, numbers, texts.toArray(new String[0]));
    }
  }
}
