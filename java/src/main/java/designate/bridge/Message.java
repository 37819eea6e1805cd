package designate.bridge;

import designate.variance.SeType;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;

/** An R list with names. Its values are vectors, other such lists, or lists without names. */
final class Message {
  private final Map<String, Object> fields = new LinkedHashMap<>();

  static String name(Enum<?> constant) {
    return constant instanceof SeType type && type.isClusterRobust()
        ? constant.name()
        : constant.name().toLowerCase(Locale.ROOT);
  }

  /** Returns a column with one number for each item. */
  static <T> double[] column(List<T> items, ToDoubleFunction<T> field) {
    double[] values = new double[items.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = field.applyAsDouble(items.get(i));
    }
    return values;
  }

  Map<String, Object> fields() {
    return fields;
  }

  /** Adds a field: a primitive vector, a scalar, an enum, a message, or a list or array of them. */
  Message put(String name, Object value) {
    fields.put(name, value);
    return this;
  }

  /** Returns a copy that lacks one field. */
  Message without(String name) {
    Message copy = new Message();
    copy.fields.putAll(fields);
    copy.fields.remove(name);
    return copy;
  }

  boolean has(String name) {
    return fields.containsKey(name);
  }

  private Object get(String name) {
    return Objects.requireNonNull(fields.get(name), name);
  }

  double[] numbers(String name) {
    return asNumbers(get(name));
  }

  private static double[] asNumbers(Object vector) {
    if (vector instanceof Number number) {
      return new double[] {number.doubleValue()};
    }
    if (vector instanceof Boolean flag) {
      return new double[] {flag ? 1 : 0};
    }
    return vector instanceof int[] integers
        ? Arrays.stream(integers).asDoubleStream().toArray()
        : (double[]) vector;
  }

  /** Returns a field that may be left out. */
  double[] numbersOr(String name, Supplier<double[]> otherwise) {
    return has(name) ? numbers(name) : otherwise.get();
  }

  double number(String name) {
    return numbers(name)[0];
  }

  int[] integers(String name) {
    if (get(name) instanceof int[] given) {
      return given;
    }
    double[] numbers = numbers(name);
    int[] integers = new int[numbers.length];
    for (int i = 0; i < integers.length; i++) {
      integers[i] = (int) numbers[i];
    }
    return integers;
  }

  int integer(String name) {
    return (int) number(name);
  }

  boolean[] flags(String name) {
    double[] numbers = numbers(name);
    boolean[] flags = new boolean[numbers.length];
    for (int i = 0; i < flags.length; i++) {
      flags[i] = numbers[i] != 0;
    }
    return flags;
  }

  boolean flag(String name) {
    return number(name) != 0;
  }

  /** Returns whether a flag that may be left out is there and true. */
  boolean says(String name) {
    return has(name) && flag(name);
  }

  boolean isText(String name) {
    return fields.get(name) instanceof String[];
  }

  String text(String name) {
    Object value = get(name);
    if (value instanceof Enum<?> constant) {
      return name(constant);
    }
    return value instanceof String text ? text : ((String[]) value)[0];
  }

  List<?> items(String name) {
    return (List<?>) get(name);
  }

  <E extends Enum<E>> E choice(String name, Class<E> type) {
    return Enum.valueOf(type, text(name).toUpperCase(Locale.ROOT));
  }

  Message message(String name) {
    return (Message) get(name);
  }

  List<Message> messages(String name) {
    return Arrays.asList(((List<?>) get(name)).toArray(new Message[0]));
  }

  double[][] vectors(String name) {
    if (get(name) instanceof double[][] vectors) {
      return vectors;
    }
    return ((List<?>) get(name)).stream().map(Message::asNumbers).toArray(double[][]::new);
  }
}
