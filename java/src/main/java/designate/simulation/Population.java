package designate.simulation;

import designate.estimate.Assignment;
import designate.estimate.Model;
import designate.inference.Scale;
import designate.moments.ClusterMoments;
import designate.moments.ClusterProducts;
import designate.moments.Clusters;
import designate.moments.DesignException;
import designate.moments.Problem;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import org.ejml.data.DMatrixRMaj;

/** A finite population with both potential outcomes, and the number treated in each block. */
public final class Population {
  private final ClusterMoments moments;
  private final ClusterProducts products;
  private final int[] treatedPerBlock;
  private final int covariates;
  private final double[][] blockWithin;
  // By arm and cluster: the within products of the covariates, then of the outcome, with the
  // outcome.
  private final double[][][] outcomeProducts;

  /** Wraps moments whose two outcomes are y(0) and y(1), and which hold the clusters' products. */
  public Population(ClusterMoments moments, int[] treatedPerBlock) {
    this.moments = moments;
    this.treatedPerBlock = treatedPerBlock;
    products = Objects.requireNonNull(moments.products(), "a population needs cluster products");
    covariates = moments.covariates();
    Clusters clusters = moments.clusters();
    int size = covariates + 1;
    blockWithin = new double[clusters.blocks()][size * size];
    outcomeProducts = new double[2][clusters.count()][size];
    for (int j = 0; j < clusters.count(); j++) {
      int block = clusters.block(j);
      DesignException.throwIf(
          treatedPerBlock[block] < 1 || treatedPerBlock[block] >= clusters.countIn(block),
          Problem.BLOCK_LACKS_ARM);
      DMatrixRMaj own = products.get(j, 1);
      for (int r = 0; r < covariates; r++) {
        for (int c = 0; c < covariates; c++) {
          blockWithin[block][r * size + c] += own.get(r + 1, c + 1);
        }
      }
      for (int arm = 0; arm < 2; arm++) {
        System.arraycopy(
            own.data, (size + arm) * own.numCols + 1, outcomeProducts[arm][j], 0, covariates);
        outcomeProducts[arm][j][covariates] = own.get(size + arm, size + arm);
      }
    }
  }

  /** Returns the clusters. */
  public Clusters clusters() {
    return moments.clusters();
  }

  /** Returns m_b1. */
  public int treatedIn(int block) {
    return treatedPerBlock[block];
  }

  /** Returns p_b = m_b1 / m_b. */
  public double treatedShare(int block) {
    return (double) treatedPerBlock[block] / clusters().countIn(block);
  }

  /** Returns all assignments if there are at most {@code draws}, else that many random ones. */
  public Assignments assignments(int draws, long seed) {
    return new Assignments(clusters().countsByBlock(), treatedPerBlock, draws, seed);
  }

  /** Returns a cluster's mean potential outcome, less an origin that both arms share. */
  double outcome(int arm, int cluster) {
    double[] origin = moments.origin();
    return origin[covariates + arm]
        - origin[covariates]
        + moments.means()[covariates + arm][cluster];
  }

  /** Returns the moments that an assignment would show, by block. They cost O(m v + h v^2). */
  public ClusterMoments observe(Assignment assignment) {
    return mix(assignment::arm);
  }

  /** Returns the same with the clusters' own products, for the cluster-robust errors. */
  public ClusterMoments observeWithProducts(Assignment assignment) {
    return observe(assignment)
        .withProducts(
            products.combineOutcomes(j -> new double[] {1 - assignment.arm(j), assignment.arm(j)}));
  }

  /**
   * Returns the means and cross-products averaged over assignments, from which gamma is defined.
   */
  ClusterMoments expected() {
    return mix(j -> treatedShare(clusters().block(j))).pooled();
  }

  private ClusterMoments mix(IntToDoubleFunction treated) {
    int size = covariates + 1;
    double[][] means = Arrays.copyOf(moments.means(), size);
    means[covariates] = new double[clusters().count()];
    double[] outcomeSquares = new double[clusters().count()];
    double[][] within = new double[blockWithin.length][];
    Arrays.setAll(within, b -> blockWithin[b].clone());
    for (int j = 0; j < outcomeSquares.length; j++) {
      double share = treated.applyAsDouble(j);
      means[covariates][j] = (1 - share) * outcome(0, j) + share * outcome(1, j);
      double[] matrix = within[clusters().block(j)];
      for (int c = 0; c < size; c++) {
        double product = (1 - share) * outcomeProducts[0][j][c] + share * outcomeProducts[1][j][c];
        matrix[covariates * size + c] += product;
        matrix[c * size + covariates] = matrix[covariates * size + c];
        outcomeSquares[j] = product;
      }
    }
    return new ClusterMoments(
        clusters(),
        covariates,
        Arrays.copyOf(moments.origin(), size),
        means,
        within,
        outcomeSquares,
        null);
  }

  /** Returns beta_b, a block's weighted average effect. */
  public double blockEffect(int block) {
    double sum = 0;
    for (int j = clusters().start(block); j < clusters().end(block); j++) {
      sum += clusters().weights()[j] * (outcome(1, j) - outcome(0, j));
    }
    return sum / clusters().blockWeight(block);
  }

  /** Returns the weight, up to a constant, that a model's estimand gives a block's effect. */
  double poolingWeight(Model model, int block) {
    double share = treatedShare(block);
    return clusters().blockWeight(block) * (model == Model.RESTRICTED ? share * (1 - share) : 1);
  }

  /** Returns the average effect that a model targets. */
  public double estimand(Model model) {
    double sum = 0;
    double total = 0;
    for (int b = 0; b < clusters().blocks(); b++) {
      sum += poolingWeight(model, b) * blockEffect(b);
      total += poolingWeight(model, b);
    }
    return sum / total;
  }

  /** Returns the effect that a model targets on a scale, which for a ratio is its log. */
  public double estimand(Model model, Scale scale) {
    if (scale == Scale.DIFFERENCE) {
      return estimand(model);
    }
    double sum = 0;
    double total = 0;
    for (int j = 0; j < clusters().count(); j++) {
      int block = clusters().block(j);
      double weight =
          poolingWeight(model, block) * clusters().weights()[j] / clusters().blockWeight(block);
      sum += weight * outcome(0, j);
      total += weight;
    }
    double control = moments.origin()[covariates] + sum / total;
    return scale.link(control + estimand(model)) - scale.link(control);
  }
}
