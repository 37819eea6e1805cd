package designate.bridge;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A run of rows, as R sends its columns. Inputs are numbered; -1 stands for one that is absent. */
final class Chunk {
  private final @Nullable Object[] inputs;
  private int first;
  private int rows;

  Chunk(int inputCount) {
    inputs = new Object[inputCount];
  }

  void set(int input, Object values) {
    inputs[input] = values;
  }

  void place(int firstRow, int rowCount) {
    first = firstRow;
    rows = rowCount;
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

  /** Returns an input as numbers, with NaN for R's missing integer. */
  double[] numbers(int input) {
    if (inputs[input] instanceof int[] integers) {
      double[] numbers = new double[integers.length];
      for (int i = 0; i < numbers.length; i++) {
        numbers[i] = integers[i] == Integer.MIN_VALUE ? Double.NaN : integers[i];
      }
      inputs[input] = numbers;
    }
    return (double[]) Objects.requireNonNull(inputs[input]);
  }

  /** Returns an input as numbers, or a constant if it is absent. */
  double[] numbersOr(int input, double constant) {
    if (has(input)) {
      return numbers(input);
    }
    double[] numbers = new double[rows];
    Arrays.fill(numbers, constant);
    return numbers;
  }

  /** Returns which rows miss a value in any of the inputs. */
  boolean[] missing(int[] among) {
    boolean[] missing = new boolean[rows];
    for (int input : among) {
      if (has(input)) {
        double[] values = numbers(input);
        for (int i = 0; i < values.length; i++) {
          if (Double.isNaN(values[i])) {
            missing[i] = true;
          }
        }
      }
    }
    return missing;
  }
}
