package designate.rows;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A run of rows, as its columns arrive. Inputs are numbered; -1 stands for one that is absent. */
final class Chunk {
  /** The code of a value that is missing, or that no int holds. */
  static final int NO_CODE = Integer.MIN_VALUE;

  private final @Nullable Object[] inputs;
  private final int[][] coded;
  private final boolean[] gaps;
  private final Buffers buffers;
  private int first;
  private int rows;

  Chunk(int inputCount, Buffers buffers) {
    inputs = new Object[inputCount];
    coded = new int[inputCount][0];
    gaps = new boolean[inputCount];
    this.buffers = buffers;
  }

  void set(int input, Object values, boolean hasGaps) {
    inputs[input] = values;
    if (values instanceof int[] integers) {
      coded[input] = integers;
    }
    gaps[input] = hasGaps;
  }

  void place(int firstRow, int rowCount) {
    first = firstRow;
    rows = rowCount;
  }

  boolean hasGaps(int input) {
    return has(input) && gaps[input];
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

  /** Returns whether an input was sent. One that cannot matter to a pass may be left out. */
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
        numbers[i] = integers[i] == NO_CODE ? Double.NaN : numbers[i];
      }
      inputs[input] = numbers;
    }
    return (double[]) Objects.requireNonNull(inputs[input]);
  }

  /** Returns an input as whole numbers. An absent input is all ones. */
  int[] codes(int input) {
    if (!has(input)) {
      return buffers.oneCodes(rows);
    }
    if (coded[input].length > 0) {
      return coded[input];
    }
    double[] values = numbers(input);
    int[] codes = new int[rows];
    for (int i = 0; i < codes.length; i++) {
      codes[i] = code(values[i]);
    }
    coded[input] = codes;
    return codes;
  }

  static int code(double value) {
    return (int) value == value ? (int) value : NO_CODE;
  }

  /** Returns one value of {@link #numbers}, without converting the others. */
  double value(int input, int row) {
    if (has(input) && inputs[input] instanceof int[] integers) {
      return integers[row] == NO_CODE ? Double.NaN : integers[row];
    }
    return has(input) ? numbers(input)[row] : 1;
  }

  /** Marks the rows that miss a value in any of some inputs. */
  void markMissing(int[] among, byte[] marks, byte mark) {
    for (int input : among) {
      if (hasGaps(input)) {
        double[] values = numbers(input);
        for (int i = 0; i < values.length; i++) {
          if (Double.isNaN(values[i])) {
            marks[i] = mark;
          }
        }
      }
    }
  }
}
