package designate.rows;

/** What can be seen of one input as it goes by: its range, and a fingerprint of its values. */
public final class Profile {
  private double low = Double.POSITIVE_INFINITY;
  private double high = Double.NEGATIVE_INFINITY;
  // Fletcher's two sums, of which the second depends on the order.
  private long sum;
  private long sumOfSums;

  Profile() {}

  /** Takes in the next values, and returns whether any is missing. */
  boolean add(double[] values) {
    double least = low;
    double greatest = high;
    long first = sum;
    long second = sumOfSums;
    boolean gaps = false;
    for (double value : values) {
      if (!(value >= least && value <= greatest)) {
        gaps |= Double.isNaN(value);
        least = value < least ? value : least;
        greatest = value > greatest ? value : greatest;
      }
      first += Long.rotateLeft(Double.doubleToRawLongBits(value), Integer.SIZE);
      second += first;
    }
    store(least, greatest, first, second);
    return gaps;
  }

  /** Does the same for integers, of which the smallest marks a missing one. */
  boolean add(int[] values) {
    int least = Integer.MAX_VALUE;
    int greatest = Integer.MIN_VALUE;
    long first = sum;
    long second = sumOfSums;
    boolean gaps = false;
    for (int value : values) {
      if (value < least || value > greatest) {
        gaps |= value == Integer.MIN_VALUE;
        least = value == Integer.MIN_VALUE ? least : Math.min(least, value);
        greatest = Math.max(greatest, value);
      }
      first += value;
      second += first;
    }
    boolean any = least <= greatest;
    store(any ? Math.min(low, least) : low, any ? Math.max(high, greatest) : high, first, second);
    return gaps;
  }

  private void store(double least, double greatest, long first, long second) {
    low = least;
    high = greatest;
    sum = first;
    sumOfSums = second;
  }

  /** Returns the least value. */
  public double low() {
    return low;
  }

  /** Returns the greatest value. */
  public double high() {
    return high;
  }

  /** Returns a whole number that almost any change to the values, or to their order, changes. */
  public double fingerprint() {
    return (double) (((sumOfSums ^ Long.reverse(sum)) * GroupIndex.MIX) >>> 12);
  }
}
