package designate.randomization;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.util.MathArrays;

/**
 * Draws how many of each block's clusters go to each arm, by unbiased controlled rounding. Every
 * count, and every arm's total, is its expectation rounded up or down.
 *
 * <p>The counts that are not whole are the edges of a graph on the arms and blocks. Adding and
 * subtracting in turn around a cycle keeps all totals, and makes one more count whole.
 */
final class ArmCounts {
  private static final double ROUNDING = 1e-9;

  private final int arms;
  private final double[][] counts;

  // Arm a is vertex a, and block b is vertex arms + b.
  private final Map<Integer, Set<Integer>> neighbours = new LinkedHashMap<>();

  private ArmCounts(int[] clustersPerBlock, double[] shares) {
    arms = shares.length;
    counts = new double[clustersPerBlock.length + 1][];
    for (int b = 0; b < clustersPerBlock.length; b++) {
      counts[b] = MathArrays.scale(clustersPerBlock[b], shares);
    }
    // An imaginary last block makes the arms' totals whole, so that no path has an end.
    double[] totals = MathArrays.scale(Arrays.stream(clustersPerBlock).sum(), shares);
    counts[clustersPerBlock.length] = Arrays.stream(totals).map(t -> Math.ceil(t) - t).toArray();
  }

  /** Returns the counts by block and then by arm, for shares that sum to 1. */
  static int[][] draw(int[] clustersPerBlock, double[] shares, RandomGenerator random) {
    ArmCounts table = new ArmCounts(clustersPerBlock, shares);
    table.connect(random);
    while (!table.neighbours.isEmpty()) {
      table.walk(random);
    }
    int[][] whole = new int[clustersPerBlock.length][];
    Arrays.setAll(
        whole, b -> Arrays.stream(table.counts[b]).mapToInt(c -> (int) Math.rint(c)).toArray());
    return whole;
  }

  // The order is random so that no block's leftovers are tied to those of its neighbour.
  private void connect(RandomGenerator random) {
    int[] blockOrder = MathArrays.natural(counts.length);
    int[] armOrder = MathArrays.natural(arms);
    MathArrays.shuffle(blockOrder, random);
    MathArrays.shuffle(armOrder, random);
    for (int block : blockOrder) {
      for (int arm : armOrder) {
        if (!isWhole(counts[block][arm])) {
          neighbours.computeIfAbsent(arm, v -> new LinkedHashSet<>()).add(arms + block);
          neighbours.computeIfAbsent(arms + block, v -> new LinkedHashSet<>()).add(arm);
        }
      }
    }
  }

  private void walk(RandomGenerator random) {
    List<Integer> path = new ArrayList<>();
    int previous = -1;
    int vertex = neighbours.keySet().iterator().next();
    while (!path.contains(vertex)) {
      path.add(vertex);
      int from = previous;
      int next = neighboursOf(vertex).stream().filter(v -> v != from).findFirst().orElse(-1);
      if (next < 0) {
        // Only rounding error kept this count from being whole.
        disconnect(previous, vertex);
        return;
      }
      previous = vertex;
      vertex = next;
    }
    path.add(vertex);
    shift(path.subList(path.indexOf(vertex), path.size()), random);
  }

  private void shift(List<Integer> cycle, RandomGenerator random) {
    double up = 1;
    double down = 1;
    for (int i = 1; i < cycle.size(); i++) {
      int one = cycle.get(i - 1);
      int other = cycle.get(i);
      double fraction = row(one, other)[Math.min(one, other)] % 1;
      up = Math.min(up, i % 2 == 0 ? 1 - fraction : fraction);
      down = Math.min(down, i % 2 == 0 ? fraction : 1 - fraction);
    }
    double step = random.nextDouble() * (up + down) < down ? up : -down;
    for (int i = 1; i < cycle.size(); i++) {
      int one = cycle.get(i - 1);
      int other = cycle.get(i);
      int arm = Math.min(one, other);
      row(one, other)[arm] += i % 2 == 0 ? step : -step;
      if (isWhole(row(one, other)[arm])) {
        disconnect(one, other);
      }
    }
  }

  private double[] row(int one, int other) {
    return counts[Math.max(one, other) - arms];
  }

  private Set<Integer> neighboursOf(int vertex) {
    return Objects.requireNonNull(neighbours.get(vertex));
  }

  private void disconnect(int one, int other) {
    neighboursOf(one).remove(other);
    neighboursOf(other).remove(one);
    neighbours.remove(one, Set.of());
    neighbours.remove(other, Set.of());
  }

  private static boolean isWhole(double count) {
    return Math.abs(count - Math.rint(count)) < ROUNDING;
  }
}
