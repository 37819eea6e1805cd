package designate.bridge;

import designate.design.Persons;
import designate.design.Persons.Person;
import java.util.Arrays;

/** Estimates from their definitions, by plain sums over persons. */
final class ByHand {
  static final int[][] TWO_ARMS = {{4, 4}, {3, 5}, {5, 4}};

  private ByHand() {}

  static Persons inArm(Persons persons, int arm) {
    return persons.where(p -> p.arm() == arm);
  }

  static Persons unweighted(Persons persons) {
    return persons.map(p -> p.withWeight(1));
  }

  /** Draws an unweighted trial of one block, with so many clusters in each arm. */
  static Persons unblocked(int seed, int... clusters) {
    return unweighted(Persons.simulated(new int[][] {clusters}, seed));
  }

  /** Returns the weighted mean of the outcomes that are known. */
  static double mean(Persons persons) {
    Persons known = persons.where(p -> !Double.isNaN(p.y()));
    return known.sum(Person::y) / known.weight();
  }

  /** Averages the blocks' differences between arms 1 and 0, by the blocks' weights. */
  static double blockedDifference(Persons persons) {
    double total = 0;
    for (double block : persons.distinct(Person::block)) {
      Persons own = persons.where(p -> p.block() == block);
      total += own.weight() * (mean(inArm(own, 1)) - mean(inArm(own, 0)));
    }
    return total / persons.weight();
  }

  /** Returns an arm's mean, weighted by the inverse of its share of each block's clusters. */
  static double hajekMean(Persons persons, int arm, int[][] layout) {
    return mean(
        inArm(persons, arm)
            .map(
                p -> {
                  int[] block = layout[(int) p.block()];
                  return p.withWeight(p.weight() * Arrays.stream(block).sum() / block[arm]);
                }));
  }
}
