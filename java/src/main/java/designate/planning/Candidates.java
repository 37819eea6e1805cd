package designate.planning;

import designate.randomization.Allocation;
import java.util.function.IntFunction;
import java.util.stream.LongStream;
import org.apache.commons.math3.random.MersenneTwister;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * The assignments that are scored: all of them if they are few enough, else a random sample. None
 * is stored, since each follows from its index.
 *
 * @param count the number of assignments
 * @param byIndex gives an assignment
 */
record Candidates(int count, IntFunction<int[]> byIndex) {
  // Among more assignments than this, a sample almost never holds one twice.
  private static final double MOST_RANKED = 1e12;

  static Candidates of(Allocation allocation, int most, RandomGenerator random) {
    double possible = allocation.possible();
    if (possible <= most) {
      return new Candidates((int) possible, allocation::assignment);
    }
    if (possible <= MOST_RANKED) {
      long[] ranks =
          LongStream.generate(() -> (long) (random.nextDouble() * possible))
              .distinct()
              .limit(most)
              .toArray();
      return new Candidates(most, index -> allocation.assignment(ranks[index]));
    }
    int high = random.nextInt();
    int low = random.nextInt();
    return new Candidates(
        most, index -> allocation.assign(new MersenneTwister(new int[] {high, low, index})));
  }

  int[] get(int index) {
    return byIndex.apply(index);
  }
}
