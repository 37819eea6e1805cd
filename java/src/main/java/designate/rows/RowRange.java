package designate.rows;

/**
 * Rows that are few enough to stay in the cache. Each input is cut from its column when it is first
 * asked for, unless it is all of that column, and so must not be changed. Inputs are numbered; -1
 * stands for one that is absent.
 */
final class RowRange {
  /** The code of a value that is missing, or that no int holds. */
  static final int NO_CODE = Integer.MIN_VALUE;

  private final Columns source;
  private final int offset;
  private final int first;
  private final int rows;
  private final Buffers buffers;
  private final double[][] numbers;
  private final int[][] codes;
  private final boolean[] supplied;

  /**
   * Takes some rows of the source.
   *
   * @param offset the first one's place in the source
   * @param first its place in the table
   */
  RowRange(Columns source, int offset, int first, int rows, int inputs, Buffers buffers) {
    this.source = source;
    this.offset = offset;
    this.first = first;
    this.rows = rows;
    this.buffers = buffers;
    numbers = new double[inputs][0];
    codes = new int[inputs][0];
    supplied = new boolean[inputs];
  }

  /** Adds an input that the engine made, from its column for the whole table. It may have gaps. */
  void supply(int input, double[] column) {
    numbers[input] = buffers.numbers(1 + input, rows);
    System.arraycopy(column, first, numbers[input], 0, rows);
    supplied[input] = true;
  }

  boolean hasGaps(int input) {
    return input >= 0 && (supplied[input] || source.hasGaps(input));
  }

  /** Returns an array of this range's length, for a value derived from its inputs. */
  double[] buffer(int derived) {
    return buffers.numbers(1 + numbers.length + derived, rows);
  }

  /** Returns an array of this range's length, for its rows' groups. */
  int[] groupBuffer() {
    return buffers.codes(1 + codes.length, rows);
  }

  /** Fills an array with the groups that have been found for these rows. */
  void copyGroups(int[] target) {
    System.arraycopy(source.groups(), offset, target, 0, rows);
  }

  int first() {
    return first;
  }

  int rows() {
    return rows;
  }

  /** Returns an input as numbers, with NaN for R's missing integer. An absent input is all ones. */
  double[] numbers(int input) {
    if (input >= 0 && numbers[input].length > 0) {
      return numbers[input];
    }
    if (!source.has(input)) {
      return buffers.numbers(Buffers.ONES, rows);
    }
    if (source.get(input) instanceof double[] whole && whole.length == rows) {
      return whole;
    }
    double[] cut = buffers.numbers(1 + input, rows);
    if (source.get(input) instanceof int[]) {
      int[] integers = codes(input);
      for (int i = 0; i < cut.length; i++) {
        cut[i] = integers[i];
      }
      for (int i = source.hasGaps(input) ? 0 : rows; i < cut.length; i++) {
        cut[i] = integers[i] == NO_CODE ? Double.NaN : cut[i];
      }
    } else {
      System.arraycopy(source.get(input), offset, cut, 0, rows);
    }
    numbers[input] = cut;
    return cut;
  }

  /** Returns an input as whole numbers. An absent input is all ones. */
  int[] codes(int input) {
    if (!source.has(input)) {
      return buffers.codes(Buffers.ONES, rows);
    }
    if (source.get(input) instanceof int[] whole && whole.length == rows) {
      return whole;
    }
    if (codes[input].length == 0) {
      int[] cut = buffers.codes(1 + input, rows);
      if (source.get(input) instanceof double[] values) {
        for (int i = 0; i < cut.length; i++) {
          cut[i] = code(values[offset + i]);
        }
      } else {
        System.arraycopy(source.get(input), offset, cut, 0, rows);
      }
      codes[input] = cut;
    }
    return codes[input];
  }

  static int code(double value) {
    return (int) value == value ? (int) value : NO_CODE;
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
