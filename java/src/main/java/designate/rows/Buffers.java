package designate.rows;

import java.util.Arrays;

/**
 * Numbered arrays that one range of rows after another reuses, because fresh ones would be cold in
 * the cache.
 */
final class Buffers {
  /** The number of the arrays that hold ones, and are never written. */
  static final int ONES = 0;

  private double[][] numbers = {};
  private int[][] codes = {};

  double[] numbers(int number, int length) {
    if (number >= numbers.length) {
      numbers = Arrays.copyOf(numbers, 2 * number + 1);
    }
    if (numbers[number] == null || numbers[number].length != length) {
      numbers[number] = new double[length];
      Arrays.fill(numbers[number], 0, number == ONES ? length : 0, 1);
    }
    return numbers[number];
  }

  int[] codes(int number, int length) {
    if (number >= codes.length) {
      codes = Arrays.copyOf(codes, 2 * number + 1);
    }
    if (codes[number] == null || codes[number].length != length) {
      codes[number] = new int[length];
      Arrays.fill(codes[number], 0, number == ONES ? length : 0, 1);
    }
    return codes[number];
  }
}
