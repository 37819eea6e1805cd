package designate.simulation;

import designate.diagnostics.TreatmentCollinearity;
import designate.estimate.Assignment;
import designate.estimate.Level;
import designate.moments.ClusterMoments;
import designate.moments.MomentAccumulator;
import designate.moments.RowSelection;
import designate.numeric.Vectors;
import designate.parallel.Task;
import designate.randomization.BlockedDraws;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.stat.StatUtils;

/**
 * The supplement's simulation of the treatment-covariate R-squared. Each covariate is theta times
 * the one before it plus a cluster and a person error, with theta = 0.5 / sqrt(0.75).
 */
public final class CollinearityStudy implements Task<List<CollinearityStudy.Result>> {
  private static final double THETA = 0.5 / Math.sqrt(0.75);
  private static final Level[] LEVELS = {Level.PERSON, Level.CLUSTER};

  private final List<Cell> cells;
  private final int dataSets;
  private final int draws;
  private final long seed;
  // By cell and quantity, then by data set: both R-squared values, then both approximations.
  private final double[][][] results;

  /**
   * One design.
   *
   * @param covariates v
   * @param icc the ICC of the covariates' errors
   * @param clusters m
   * @param treated the number of clusters treated
   * @param smallest the least cluster size
   * @param largest the greatest cluster size
   */
  public record Cell(
      int covariates, double icc, int clusters, int treated, int smallest, int largest) {}

  /**
   * One design's means over data sets and assignments.
   *
   * @param persons R2_TX, with its Monte Carlo error
   * @param means R2_TXB, with its Monte Carlo error
   * @param personsExpected the approximation to E(R2_TX)
   * @param meansExpected the approximation to E(R2_TXB)
   */
  public record Result(
      Performance.Figure persons,
      Performance.Figure means,
      double personsExpected,
      double meansExpected) {}

  /** Prepares the study, with {@code draws} assignments of each data set of each design. */
  public CollinearityStudy(List<Cell> cells, int dataSets, int draws, long seed) {
    this.cells = cells;
    this.dataSets = dataSets;
    this.draws = draws;
    this.seed = seed;
    results = new double[cells.size()][4][dataSets];
  }

  @Override
  public int steps() {
    return cells.size() * dataSets;
  }

  @Override
  public void run(int step) {
    Cell cell = cells.get(step / dataSets);
    RandomGenerator random = BlockedDraws.stream(seed, step);
    ClusterMoments moments = covariates(cell, random);
    TreatmentCollinearity collinearity = new TreatmentCollinearity(moments);
    Assignments assignments =
        new Assignments(
            new int[] {cell.clusters()}, new int[] {cell.treated()}, draws, random.nextLong());
    double[][] own = results[step / dataSets];
    for (int index = 0; index < assignments.count(); index++) {
      Assignment assignment = new Assignment(moments.clusters(), assignments.get(index));
      for (int level = 0; level < 2; level++) {
        own[level][step % dataSets] +=
            collinearity.explained(LEVELS[level], assignment) / assignments.count();
      }
    }
    for (int level = 0; level < 2; level++) {
      own[2 + level][step % dataSets] = collinearity.expected(LEVELS[level]);
    }
  }

  private static ClusterMoments covariates(Cell cell, RandomGenerator random) {
    MomentAccumulator accumulator = new MomentAccumulator(cell.covariates(), 0);
    double clusterSpread = Math.sqrt(cell.icc() / (1 - cell.icc()));
    for (int j = 0; j < cell.clusters(); j++) {
      int size = cell.smallest() + random.nextInt(cell.largest() - cell.smallest() + 1);
      int[] cluster = new int[size];
      Arrays.fill(cluster, j);
      double[][] columns = new double[cell.covariates()][size];
      for (int c = 0; c < columns.length; c++) {
        double shared = clusterSpread * random.nextGaussian();
        for (int i = 0; i < size; i++) {
          columns[c][i] = (c == 0 ? 0 : THETA * columns[c - 1][i]) + shared + random.nextGaussian();
        }
      }
      accumulator.add(RowSelection.of(cluster, Vectors.filled(size, 1)), columns);
    }
    return accumulator.finish(cell.clusters());
  }

  @Override
  public List<Result> result() {
    return Arrays.stream(results)
        .map(
            own ->
                new Result(
                    figure(own[0]), figure(own[1]), StatUtils.mean(own[2]), StatUtils.mean(own[3])))
        .toList();
  }

  private static Performance.Figure figure(double[] values) {
    return new Performance.Figure(
        StatUtils.mean(values), Math.sqrt(StatUtils.variance(values) / values.length));
  }
}
