package designate.bridge;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A run of rows, as R sends its columns. Inputs are numbered; -1 stands for one that is absent. */
final class Chunk {
  private final @Nullable Object[] inputs;
  private final boolean[] gaps;
  private final Buffers buffers;
  private int first;
  private int rows;

  Chunk(int inputCount, Buffers buffers) {
    inputs = new Object[inputCount];
    gaps = new boolean[inputCount];
    this.buffers = buffers;
  }

  // Gaps are looked for on arrival, while the column is still in the cache of R's thread.
  void set(int input, double[] values) {
    inputs[input] = values;
    gaps[input] = mayHaveMissing(values);
  }

  void set(int input, int[] values) {
    inputs[input] = values;
    for (int value : values) {
      if (value == Integer.MIN_VALUE) {
        gaps[input] = true;
        return;
      }
    }
  }

  void place(int firstRow, int rowCount) {
    first = firstRow;
    rows = rowCount;
  }

  /** Returns an array of this chunk's length, for a value derived from its inputs. */
  double[] buffer(int derived) {
    return buffers.get(inputs.length + derived, rows);
  }

  int first() {
    return first;
  }

  int rows() {
    return rows;
  }

  /** Returns whether R sent an input. It may leave out one that cannot matter to this pass. */
  boolean has(int input) {
    return input >= 0 && inputs[input] != null;
  }

  /** Returns an input as numbers, with NaN for R's missing integer. An absent input is all ones. */
  double[] numbers(int input) {
    if (!has(input)) {
      return buffers.ones(rows);
    }
    if (inputs[input] instanceof int[] integers) {
      double[] numbers = buffers.get(input, rows);
      for (int i = 0; i < numbers.length; i++) {
        numbers[i] = integers[i];
      }
      for (int i = 0; gaps[input] && i < numbers.length; i++) {
        numbers[i] = integers[i] == Integer.MIN_VALUE ? Double.NaN : numbers[i];
      }
      inputs[input] = numbers;
    }
    return (double[]) Objects.requireNonNull(inputs[input]);
  }

  /** Marks the rows that miss a value in any of some inputs. */
  void markMissing(int[] among, byte[] marks, byte mark) {
    for (int input : among) {
      if (has(input) && gaps[input]) {
        double[] values = numbers(input);
        for (int i = 0; i < values.length; i++) {
          if (Double.isNaN(values[i])) {
            marks[i] = mark;
          }
        }
      }
    }
  }

  // A NaN spreads through a sum, and summing is several times faster than testing each value.
  private static boolean mayHaveMissing(double[] values) {
    double sum = 0;
    int i = 0;
    for (; i + 3 < values.length; i += 4) {
      sum += (values[i] + values[i + 1]) + (values[i + 2] + values[i + 3]);
    }
    for (; i < values.length; i++) {
      sum += values[i];
    }
    return Double.isNaN(sum);
  }
}
