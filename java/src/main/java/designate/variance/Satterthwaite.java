package designate.variance;

import designate.numeric.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Satterthwaite's df, (sum k_u B_uu)^2 / sum k_u k_v B_uv^2, without forming B. For two different
 * units of a pool, B_uv = P_u . Q_v + Q_u . P_v; if they share a group, and v came first, it also
 * has later(u) . earlier(v), with two entries each.
 *
 * <p>Each unit is squared against running sums over the units before it. Subtracting the diagonal
 * from a total instead would lose every digit for a unit with high leverage. Such units, which are
 * few, also stay out of the running sums, where two of them would square each other's rounding
 * error.
 */
final class Satterthwaite {
  private static final double HIGH_LEVERAGE = 100;

  private record Unit(double weight, int group, double[] earlier, double[] global) {}

  private final List<Unit> keptApart = new ArrayList<>();
  private final int rank;
  private final double[][] poolSums;
  private final double[][] groupCrossSums;
  private final double[] groupSums = new double[3];
  private final double[] swapped;
  private int pool = -1;
  private int group = -1;
  private double trace;
  private double squares;

  /** Starts the sums, for vectors P_u and Q_u of the given length. */
  Satterthwaite(int rank) {
    this.rank = rank;
    poolSums = new double[2 * rank][];
    for (int i = 0; i < poolSums.length; i++) {
      poolSums[i] = new double[i + 1];
    }
    groupCrossSums = new double[2][2 * rank];
    swapped = new double[2 * rank];
  }

  /** Says where the next unit lies. Units come pool by pool and group by group. */
  void moveTo(int nextPool, int nextGroup) {
    if (nextPool != pool) {
      pool = nextPool;
      keptApart.clear();
      for (double[] row : poolSums) {
        Arrays.fill(row, 0);
      }
    }
    if (nextGroup != group) {
      group = nextGroup;
      Arrays.fill(groupSums, 0);
      Arrays.fill(groupCrossSums[0], 0);
      Arrays.fill(groupCrossSums[1], 0);
    }
  }

  /**
   * Adds a unit.
   *
   * @param global P_u followed by Q_u
   */
  void add(double k, double diagonal, double[] earlier, double[] later, double[] global) {
    System.arraycopy(global, 0, swapped, rank, rank);
    System.arraycopy(global, rank, swapped, 0, rank);
    boolean apart = globalSize(global) > HIGH_LEVERAGE * diagonal && keptApart.size() < 4 * rank;
    double summed = apart ? 0 : k;
    double before = againstGroup(later) + againstPoolAndAdd(summed, global);
    for (Unit unit : keptApart) {
      double local = unit.group() == group ? Vectors.dot(later, unit.earlier()) : 0;
      before += unit.weight() * Math.pow(local + Vectors.dot(swapped, unit.global()), 2);
    }
    if (apart) {
      keptApart.add(new Unit(k, group, earlier.clone(), global.clone()));
    }
    for (int side = 0; side < 2; side++) {
      Vectors.addScaled(groupCrossSums[side], summed * earlier[side], global, 0, global.length);
    }
    groupSums[0] += summed * earlier[0] * earlier[0];
    groupSums[1] += summed * earlier[0] * earlier[1];
    groupSums[2] += summed * earlier[1] * earlier[1];
    addDirectly(k * diagonal, k * before);
  }

  private double globalSize(double[] global) {
    double size = 0;
    for (int r = 0; r < rank; r++) {
      size += Math.abs(global[r] * swapped[r]);
    }
    return size;
  }

  private double againstGroup(double[] later) {
    return later[0] * (later[0] * groupSums[0] + 2 * later[1] * groupSums[1])
        + later[1] * later[1] * groupSums[2]
        + 2 * later[0] * Vectors.dot(groupCrossSums[0], swapped)
        + 2 * later[1] * Vectors.dot(groupCrossSums[1], swapped);
  }

  private double againstPoolAndAdd(double k, double[] global) {
    double total = 0;
    for (int i = 0; i < poolSums.length; i++) {
      double[] row = poolSums[i];
      double scaled = k * global[i];
      double sum = -row[i] * swapped[i] / 2;
      for (int c = 0; c < row.length; c++) {
        sum += row[c] * swapped[c];
        row[c] += scaled * global[c];
      }
      total += 2 * swapped[i] * sum;
    }
    return total;
  }

  /** Adds a unit by k_u B_uu and by its sum of k_u k_v B_uv^2 over the units added before it. */
  void addDirectly(double weightedDiagonal, double weightedSquares) {
    trace += weightedDiagonal;
    squares += weightedDiagonal * weightedDiagonal + 2 * weightedSquares;
  }

  double trace() {
    return trace;
  }

  double df() {
    return trace * trace / squares;
  }
}
