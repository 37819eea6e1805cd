package designate.rows;

import java.util.Arrays;
import org.apache.commons.math3.util.MathArrays;

/**
 * Some numbers in ascending order, with the rows that they came from. Java's own sort does not give
 * the rows, and searching for each afterwards makes a large fit over a third slower.
 *
 * @param values the numbers, ascending
 * @param rows where each stood before
 */
record Ordering(double[] values, int[] rows) {
  private static final int DIGIT_BITS = 11;
  private static final int DIGITS = 1 << DIGIT_BITS;

  /** Sorts numbers, none of them NaN, by the digits of their bits from the lowest up. */
  static Ordering of(double[] numbers) {
    long[] from = new long[numbers.length];
    // Adding zero turns -0 into 0, which the bits would otherwise tell apart.
    Arrays.setAll(from, i -> key(numbers[i] + 0.0));
    long[] to = new long[numbers.length];
    int[] rows = MathArrays.natural(numbers.length);
    int[] moved = new int[numbers.length];
    for (int shift = 0; shift < Long.SIZE; shift += DIGIT_BITS) {
      int[] next = firstPlaces(from, shift);
      for (int i = 0; i < from.length; i++) {
        int place = next[digit(from[i], shift)]++;
        to[place] = from[i];
        moved[place] = rows[i];
      }
      long[] spareKeys = from;
      from = to;
      to = spareKeys;
      int[] spareRows = rows;
      rows = moved;
      moved = spareRows;
    }
    double[] values = new double[from.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = number(from[i]);
    }
    return new Ordering(values, rows);
  }

  // Where the keys with each digit start, once they are in the order of that digit.
  private static int[] firstPlaces(long[] keys, int shift) {
    int[] places = new int[DIGITS + 1];
    for (long key : keys) {
      places[digit(key, shift) + 1]++;
    }
    for (int digit = 0; digit < DIGITS; digit++) {
      places[digit + 1] += places[digit];
    }
    return places;
  }

  private static int digit(long key, int shift) {
    return (int) (key >>> shift) & (DIGITS - 1);
  }

  // Read without a sign, these bits are in the same order as the numbers.
  private static long key(double number) {
    long bits = Double.doubleToRawLongBits(number);
    return bits < 0 ? ~bits : bits ^ Long.MIN_VALUE;
  }

  private static double number(long key) {
    return Double.longBitsToDouble(key < 0 ? key ^ Long.MIN_VALUE : ~key);
  }
}
