package designate.bridge;

import java.util.ArrayDeque;
import java.util.Queue;

/**
 * Hands a reply's long vectors to R, in order. R copies each at once, but rJava holds on to the
 * array until R next collects its garbage. So each goes in an array that is used again, and the
 * engine's own can be freed.
 */
final class Handover {
  private Queue<Object> parcels = new ArrayDeque<>();
  private double[] numbers = {};
  private int[] integers = {};

  void begin(Queue<Object> ofReply) {
    parcels = ofReply;
  }

  double[] nextNumbers() {
    double[] values = (double[]) parcels.remove();
    numbers = numbers.length == values.length ? numbers : new double[values.length];
    WireWriter.copyWithNa(values, numbers);
    return numbers;
  }

  int[] nextIntegers() {
    int[] values = (int[]) parcels.remove();
    integers = integers.length == values.length ? integers : new int[values.length];
    System.arraycopy(values, 0, integers, 0, values.length);
    return integers;
  }
}
