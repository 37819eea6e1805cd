package designate.rows;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** Arrays that one chunk after another reuses, because fresh ones would be cold in the cache. */
final class Buffers {
  private final Map<Integer, double[]> arrays = new HashMap<>();
  private double[] ones = new double[0];
  private int[] oneCodes = new int[0];

  double[] get(int number, int length) {
    double[] array = arrays.get(number);
    if (array == null || array.length != length) {
      array = new double[length];
      arrays.put(number, array);
    }
    return array;
  }

  double[] ones(int length) {
    if (ones.length != length) {
      ones = new double[length];
      Arrays.fill(ones, 1);
    }
    return ones;
  }

  int[] oneCodes(int length) {
    if (oneCodes.length != length) {
      oneCodes = new int[length];
      Arrays.fill(oneCodes, 1);
    }
    return oneCodes;
  }
}
