package designate.variance;

import designate.numeric.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Satterthwaite's df, (sum k_u B_uu)^2 / sum k_u k_v B_uv^2, without forming B. For two different
 * owners of a pool, B_uv = P_u . Q_v + Q_u . P_v; if they share a set, and v came first, it also
 * has later(u) . earlier(v), with two entries each.
 *
 * <p>Owners with high leverage, which are few, stay out of the sums over the others, where two of
 * them would square each other's rounding error.
 */
final class Satterthwaite {

  private record Owner(double weight, int set, double[] earlier, double[] global) {}

  private final List<Owner> keptApart = new ArrayList<>();
  private final int rank;
  private final PairSums poolSums;
  private final double[][] setCrossSums;
  private final double[] setSums = new double[3];
  private final double[] swapped;
  private int pool = -1;
  private int set = -1;
  private double trace;
  private double squares;

  /** Starts the sums, for vectors P_u and Q_u of the given length. */
  Satterthwaite(int rank) {
    this.rank = rank;
    poolSums = new PairSums(rank);
    setCrossSums = new double[2][2 * rank];
    swapped = new double[2 * rank];
  }

  /** Says where the next owner lies. Owners come pool by pool and set by set. */
  void moveTo(int nextPool, int nextSet) {
    if (nextPool != pool) {
      pool = nextPool;
      keptApart.clear();
      squares += 2 * poolSums.finish();
    }
    if (nextSet != set) {
      set = nextSet;
      Arrays.fill(setSums, 0);
      Arrays.fill(setCrossSums[0], 0);
      Arrays.fill(setCrossSums[1], 0);
    }
  }

  /**
   * Adds an owner.
   *
   * @param global P_u followed by Q_u
   */
  void add(double k, double diagonal, double[] earlier, double[] later, double[] global) {
    System.arraycopy(global, 0, swapped, rank, rank);
    System.arraycopy(global, rank, swapped, 0, rank);
    boolean high = PairSums.hasHighLeverage(global, diagonal);
    boolean apart = high && keptApart.size() < 4 * rank;
    double summed = apart ? 0 : k;
    double before = againstSet(later) + (apart ? poolSums.against(global) : 0);
    for (Owner owner : keptApart) {
      double local = owner.set() == set ? Vectors.dot(later, owner.earlier()) : 0;
      before += owner.weight() * Math.pow(local + Vectors.dot(swapped, owner.global()), 2);
    }
    if (apart) {
      keptApart.add(new Owner(k, set, earlier.clone(), global.clone()));
    } else {
      poolSums.add(k, global, high);
    }
    for (int side = 0; side < 2; side++) {
      Vectors.addScaled(setCrossSums[side], summed * earlier[side], global, 0, global.length);
    }
    setSums[0] += summed * earlier[0] * earlier[0];
    setSums[1] += summed * earlier[0] * earlier[1];
    setSums[2] += summed * earlier[1] * earlier[1];
    addDirectly(k * diagonal, k * before);
  }

  private double againstSet(double[] later) {
    return later[0] * (later[0] * setSums[0] + 2 * later[1] * setSums[1])
        + later[1] * later[1] * setSums[2]
        + 2 * later[0] * Vectors.dot(setCrossSums[0], swapped)
        + 2 * later[1] * Vectors.dot(setCrossSums[1], swapped);
  }

  /** Adds an owner by k_u B_uu and by its sum of k_u k_v B_uv^2 over the owners added before it. */
  void addDirectly(double weightedDiagonal, double weightedSquares) {
    trace += weightedDiagonal;
    squares += weightedDiagonal * weightedDiagonal + 2 * weightedSquares;
  }

  double trace() {
    return trace;
  }

  /** Returns the df, once every owner has been added. */
  double df() {
    squares += 2 * poolSums.finish();
    return trace * trace / squares;
  }
}
