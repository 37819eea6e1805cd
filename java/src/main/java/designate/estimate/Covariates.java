package designate.estimate;

import designate.moments.ClusterMoments;
import designate.numeric.OrderedCholesky;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.ejml.data.DMatrixRMaj;

/** The part of the covariates' moments that is the same under every assignment. */
public final class Covariates {
  // What is left of a column is noise below this share of its spread, or of its squared size.
  private static final double SPREAD_FLOOR = 1e-18;
  private static final double SIZE_FLOOR = 1e-28;

  // A column's plain means may stand in for its swept ones if they are at most this many times as
  // large, in squares, as its part within clusters.
  private static final double MOST_CANCELLATION = 16;

  private final ClusterMoments moments;
  private final Level level;
  private final double[][] centres;
  private final double[][] floors;
  private final boolean[][] mostlyWithin;

  /** Prepares the covariates for slopes at a level, in as many pools as the moments have. */
  public Covariates(ClusterMoments moments, Level level) {
    this.moments = moments;
    this.level = level;
    centres = new double[moments.pools()][count()];
    floors = new double[moments.pools()][count()];
    mostlyWithin = new boolean[moments.pools()][count()];
    for (int column = 0; column < count(); column++) {
      measure(column);
    }
  }

  private void measure(int column) {
    for (int pool = 0; pool < moments.pools(); pool++) {
      double centre = moments.centre(pool, column);
      centres[pool][column] = centre;
      double size = Math.max(Math.abs(centre), Math.abs(centre + moments.origin()[column]));
      double squares = moments.squaresAbout(centre, pool, column);
      double weight = moments.poolWeight(pool);
      floors[pool][column] = SPREAD_FLOOR * squares + SIZE_FLOOR * size * size * weight;
      mostlyWithin[pool][column] =
          level == Level.PERSON
              && squares + weight * centre * centre
                  < MOST_CANCELLATION * moments.within(pool, column, column);
    }
  }

  /** Returns the moments. */
  public ClusterMoments moments() {
    return moments;
  }

  /** Returns the level. */
  public Level level() {
    return level;
  }

  /** Returns the number of columns, collinear ones included. */
  public int count() {
    return moments.covariates();
  }

  /** Returns the cluster means less their pool's centre, by column. */
  public double[][] centred() {
    double[][] centred = new double[count()][moments.clusters().count()];
    for (int pool = 0; pool < centres.length; pool++) {
      for (int c = 0; c < count(); c++) {
        addCentred(centred[c], 1, pool, c, moments.start(pool), moments.end(pool));
      }
    }
    return centred;
  }

  /** Adds a multiple of one of those columns to a value for each of some clusters of a pool. */
  void addCentred(double[] target, double factor, int pool, int column, int from, int to) {
    double[] means = moments.means()[column];
    double centre = centres[pool][column];
    for (int j = from; j < to; j++) {
      target[j] += factor * (means[j] - centre);
    }
  }

  /** Applies the part of a contrast that falls on some clusters of a pool to one such column. */
  double applyCentred(Contrast contrast, int pool, int column, int from, int to) {
    double[] means = moments.means()[column];
    double[] coefficients = contrast.coefficients();
    double centre = centres[pool][column];
    int offset = contrast.from();
    double even = 0;
    double odd = 0;
    int j = from;
    for (; j < to - 1; j += 2) {
      even += coefficients[j - offset] * (means[j] - centre);
      odd += coefficients[j + 1 - offset] * (means[j + 1] - centre);
    }
    return even + odd + (j < to ? coefficients[j - offset] * (means[j] - centre) : 0);
  }

  /** Returns the cluster means after a sweep, by column. */
  public double[][] swept(UnaryOperator<double[]> sweep) {
    return Arrays.stream(moments.means(), 0, count()).map(sweep).toArray(double[][]::new);
  }

  /** Returns a pool's within-cluster products of the covariates with a column, at this level. */
  public double[] withinWith(int pool, int column) {
    int from = column * moments.columns();
    return level == Level.CLUSTER
        ? new double[count()]
        : Arrays.copyOfRange(moments.within()[pool], from, from + count());
  }

  /** Returns a pool's within-cluster products of the covariates, at this level. */
  public DMatrixRMaj within(int pool) {
    DMatrixRMaj matrix = new DMatrixRMaj(count(), count());
    for (int c = 0; level == Level.PERSON && c < count(); c++) {
      System.arraycopy(
          moments.within()[pool], c * moments.columns(), matrix.data, c * count(), count());
    }
    return matrix;
  }

  /** Returns columns multiplied by the cluster weights. */
  public double[][] weighted(double[][] columns) {
    double[][] weighted = new double[columns.length][];
    for (int c = 0; c < weighted.length; c++) {
      weighted[c] = Vectors.product(columns[c], moments.clusters().weights());
    }
    return weighted;
  }

  /** Factors a pool's within products plus those of swept means, given also {@link #weighted}. */
  public OrderedCholesky factor(int pool, double[][] swept, double[][] weighted) {
    DMatrixRMaj products = within(pool);
    Vectors.addCrossProducts(weighted, swept, moments.start(pool), moments.end(pool), products);
    return factor(pool, products);
  }

  /** Factors a pool's within products plus the weighted products of swept means. */
  OrderedCholesky factor(int pool, double[][] swept) {
    DMatrixRMaj products = within(pool);
    // A sweep is a projection, so one side of a product may go unswept. An indicator's means then
    // keep their zeros, which cost nothing.
    double[][] left = new double[swept.length][];
    for (int c = 0; c < left.length; c++) {
      left[c] = mostlyWithin[pool][c] ? moments.means()[c] : swept[c];
    }
    double[] weights = moments.clusters().weights();
    Vectors.addCrossProducts(
        left, swept, weights, moments.start(pool), moments.end(pool), products);
    return factor(pool, products);
  }

  /** Factors any cross-products of a pool's covariates, dropping those that are only noise. */
  public OrderedCholesky factor(int pool, DMatrixRMaj products) {
    return new OrderedCholesky(products, floors[pool]);
  }
}
