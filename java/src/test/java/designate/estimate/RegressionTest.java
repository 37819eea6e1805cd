package designate.estimate;

import static designate.Checks.assertClose;
import static designate.Checks.assertProblem;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import designate.LeastSquares;
import designate.SimulatedTrial;
import designate.moments.ClusterMoments;
import designate.moments.MomentAccumulator;
import designate.moments.Problem;
import designate.moments.RowSelection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;

class RegressionTest {
  private final SimulatedTrial trial = new SimulatedTrial(SimulatedTrial.MIXED_BLOCKS, 5);
  private final ClusterMoments moments = trial.moments(2, trial.x1, trial.x2, trial.y);
  private final int blocks = trial.clustersPerBlock.length;

  @Test
  void givesTheDenseRegressionsEffectsSlopesAndResiduals() {
    for (Model model : List.of(Model.INTERACTED, Model.RESTRICTED)) {
      LeastSquares dense = dense(model, List.of(trial.x1, trial.x2));
      double[] coefficients = dense.coefficients(trial.y);
      AdjustedMeans fit = regression(moments, Level.PERSON, model).fit();
      assertClose(averageEffect(model, coefficients), fit.estimate());
      assertClose(fit.estimate(), fit.armMeans()[1] - fit.armMeans()[0]);
      assertArrayEquals(last(2, coefficients), fit.slopes()[0], 1e-10);
      assertArrayEquals(
          clusterMeans(dense.residualMaker().operate(trial.y)), fit.residuals(), 1e-10);
      for (int b = 0; model == Model.INTERACTED && b < blocks; b++) {
        assertClose(coefficients[b], fit.blockEffect(b));
      }
    }
  }

  @Test
  void fitsClusterMeansAloneAtTheClusterLevel() {
    for (Model model : List.of(Model.INTERACTED, Model.RESTRICTED)) {
      double[] coefficients =
          dense(model, List.of(meanInCluster(trial.x1), meanInCluster(trial.x2)))
              .coefficients(trial.y);
      AdjustedMeans fit = regression(moments, Level.CLUSTER, model).fit();
      assertClose(averageEffect(model, coefficients), fit.estimate());
      assertArrayEquals(last(2, coefficients), fit.slopes()[0], 1e-10);
    }
  }

  @Test
  void fitsEachBlockItsOwnSlopesInTheInteractedModelOnly() {
    MomentAccumulator accumulator = new MomentAccumulator(1, 1);
    RowSelection.of(trial.cluster, trial.weight)
        .forEachClass(
            trial.blockOf, (rows, block) -> accumulator.addTo(block, rows, trial.x1, trial.y));
    ClusterMoments byBlock = accumulator.finish(trial.clustersPerBlock);
    double[] coefficients = dense(Model.INTERACTED, inEachBlock(trial.x1)).coefficients(trial.y);
    AdjustedMeans fit = regression(byBlock, Level.PERSON, Model.INTERACTED).fit();
    assertClose(averageEffect(Model.INTERACTED, coefficients), fit.estimate());
    assertArrayEquals(
        last(blocks, coefficients),
        Arrays.stream(fit.slopes()).mapToDouble(slopes -> slopes[0]).toArray(),
        1e-10);
    assertProblem(
        Problem.BLOCK_SLOPES_NEED_INTERACTED, () -> regression(byBlock, Level.PERSON, Model.HAJEK));
  }

  @Test
  void dropsLaterColumnsThatTheBlocksTheTreatmentOrEarlierColumnsExplain() {
    ClusterMoments padded =
        trial.moments(
            6,
            trial.column(i -> 0.1),
            trial.x1,
            trial.column(i -> block(i) / 3.0),
            trial.column(i -> 3 * trial.x1[i] - trial.arm(i)),
            trial.x2,
            trial.column(i -> trial.x1[i] + trial.x2[i]),
            trial.y);
    for (Model model : List.of(Model.INTERACTED, Model.RESTRICTED)) {
      Regression regression = regression(padded, Level.PERSON, model);
      assertArrayEquals(new int[] {1, 4}, regression.factor(0).kept());
      assertEquals(2, regression.rank());
      double[] coefficients = dense(model, List.of(trial.x1, trial.x2)).coefficients(trial.y);
      assertClose(averageEffect(model, coefficients), regression.fit().estimate());
    }
  }

  @Test
  void knowsHowEachClustersMeanMovesTheEstimateThroughTheSlopes() {
    for (Model model : List.of(Model.INTERACTED, Model.RESTRICTED)) {
      Regression regression = regression(moments, Level.PERSON, model);
      Contrast total = regression.throughSlopes(regression.contrast());
      LeastSquares dense = dense(model, List.of(trial.x1, trial.x2));
      for (int j = 0; j < trial.treated.length; j++) {
        int cluster = j;
        double[] shift = trial.column(i -> trial.cluster[i] == cluster ? 1 : 0);
        double expected = averageEffect(model, dense.coefficients(shift));
        assertClose(expected, total.at(j));
        assertClose(expected, regression.fit(clusterMeans(shift)).estimate());
      }
    }
  }

  @Test
  void weightsHajekMeansByInverseProbabilityAndAdjustsThemWithTheRestrictedSlopes() {
    double[] slopes =
        last(2, dense(Model.RESTRICTED, List.of(trial.x1, trial.x2)).coefficients(trial.y));
    double[] weights =
        trial.column(
            i ->
                trial.weight[i]
                    * trial.clustersPerBlock[block(i)]
                    / SimulatedTrial.MIXED_BLOCKS[block(i)][trial.arm(i)]);
    double[] adjusted =
        trial.column(i -> trial.y[i] - slopes[0] * trial.x1[i] - slopes[1] * trial.x2[i]);
    LeastSquares dense =
        new LeastSquares(List.of(trial.column(trial::arm), trial.column(i -> 1)), weights);
    assertClose(
        dense.coefficients(adjusted)[0],
        regression(moments, Level.PERSON, Model.HAJEK).fit().estimate());
  }

  @Test
  void sweepsAsTheResidualMakerOfTheClusterMeansDoes() {
    Assignment assignment = new Assignment(moments.clusters(), trial.treated);
    for (Model model : List.of(Model.INTERACTED, Model.RESTRICTED)) {
      List<double[]> terms = terms(model).stream().map(this::clusterMeans).toList();
      double[] weights = new double[trial.treated.length];
      Arrays.setAll(weights, j -> weightWhere(i -> trial.cluster[i] == j));
      RealMatrix dense = new LeastSquares(terms, weights).residualMaker();
      Sweep sweep = model.sweep(assignment);
      assertEquals(terms.size(), sweep.rank());
      double[] values = clusterMeans(trial.y);
      assertArrayEquals(dense.operate(values), sweep.apply(values), 1e-10);
      for (int j = 0; j < values.length; j++) {
        assertEquals(dense.getEntry(j, j), sweep.diagonal(j), 1e-10);
      }
    }
  }

  @Test
  void takesTheCovariatesIccAsTheBetweenShareOfTheirProductsWithinBlocks() {
    RealMatrix centring =
        new LeastSquares(inEachBlock(trial.column(i -> 1)), trial.weight).residualMaker();
    RealMatrix weights = MatrixUtils.createRealDiagonalMatrix(trial.weight);
    RealMatrix persons = centring.multiply(matrix(trial.x1, trial.x2));
    RealMatrix means = centring.multiply(matrix(meanInCluster(trial.x1), meanInCluster(trial.x2)));
    RealMatrix expected =
        MatrixUtils.inverse(persons.transpose().multiply(weights).multiply(persons))
            .multiply(means.transpose().multiply(weights).multiply(means));
    Covariates covariates = new Covariates(moments, Level.PERSON);
    double[][] actual = CovariateIcc.of(covariates, 0).matrix();
    assertArrayEquals(expected.getRow(0), actual[0], 1e-10);
    assertArrayEquals(expected.getRow(1), actual[1], 1e-10);
    assertClose(expected.getTrace(), CovariateIcc.traces(covariates)[0]);
  }

  private Regression regression(ClusterMoments own, Level level, Model model) {
    return new Regression(
        new Covariates(own, level), new Assignment(own.clusters(), trial.treated), model);
  }

  // The treatment terms come first, and then the blocks.
  private List<double[]> terms(Model model) {
    double[] treatment = trial.column(trial::arm);
    List<double[]> terms =
        new ArrayList<>(model == Model.INTERACTED ? inEachBlock(treatment) : List.of(treatment));
    terms.addAll(inEachBlock(trial.column(i -> 1)));
    return terms;
  }

  private LeastSquares dense(Model model, List<double[]> covariates) {
    List<double[]> columns = terms(model);
    columns.addAll(covariates);
    return new LeastSquares(columns, trial.weight);
  }

  private double averageEffect(Model model, double[] coefficients) {
    return model == Model.RESTRICTED
        ? coefficients[0]
        : meanWhere(trial.column(i -> coefficients[block(i)]), i -> true);
  }

  private int block(int row) {
    return trial.blockOf[trial.cluster[row]];
  }

  private List<double[]> inEachBlock(double[] values) {
    return IntStream.range(0, blocks)
        .mapToObj(b -> trial.column(i -> block(i) == b ? values[i] : 0))
        .toList();
  }

  private double weightWhere(IntPredicate rows) {
    return Arrays.stream(trial.column(i -> rows.test(i) ? trial.weight[i] : 0)).sum();
  }

  private double meanWhere(double[] values, IntPredicate rows) {
    return Arrays.stream(trial.column(i -> rows.test(i) ? trial.weight[i] * values[i] : 0)).sum()
        / weightWhere(rows);
  }

  private double[] clusterMeans(double[] values) {
    return IntStream.range(0, trial.treated.length)
        .mapToDouble(j -> meanWhere(values, i -> trial.cluster[i] == j))
        .toArray();
  }

  private double[] meanInCluster(double[] values) {
    double[] means = clusterMeans(values);
    return trial.column(i -> means[trial.cluster[i]]);
  }

  private static RealMatrix matrix(double[]... columns) {
    return MatrixUtils.createRealMatrix(columns).transpose();
  }

  private static double[] last(int count, double[] values) {
    return Arrays.copyOfRange(values, values.length - count, values.length);
  }
}
