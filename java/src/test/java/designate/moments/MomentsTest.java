package designate.moments;

import static designate.Checks.assertClose;
import static designate.Checks.assertProblem;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import designate.SimulatedTrial;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class MomentsTest {
  private final SimulatedTrial trial = new SimulatedTrial(SimulatedTrial.LARGE_BLOCKS, 1);

  private double clusterMean(double[] values, int cluster) {
    double[] weights = trial.column(i -> trial.cluster[i] == cluster ? trial.weight[i] : 0);
    return MathArrays.linearCombination(weights, values) / StatUtils.sum(weights);
  }

  private double withinProduct(IntToDoubleFunction share) {
    return StatUtils.sum(
        trial.column(
            i ->
                share.applyAsDouble(i)
                    * trial.weight[i]
                    * (trial.x1[i] - clusterMean(trial.x1, trial.cluster[i]))
                    * (trial.y[i] - clusterMean(trial.y, trial.cluster[i]))));
  }

  @Test
  void onePassEqualsTwo() {
    ClusterMoments moments = trial.moments(1, trial.x1, trial.y);
    assertClose(withinProduct(i -> 1), moments.within(0, 0, 1));
    assertClose(clusterMean(trial.y, 5), moments.origin()[1] + moments.means()[1][5]);
    assertClose(moments.within(0, 1, 1), StatUtils.sum(moments.outcomeSquares()));
  }

  @Test
  void aShiftOfABillionLeavesSixDigits() {
    ClusterMoments moments =
        trial.moments(1, trial.column(i -> trial.x1[i] + 1e9), trial.column(i -> trial.y[i] - 1e9));
    assertEquals(1, moments.within(0, 0, 1) / withinProduct(i -> 1), 1e-6);
  }

  @Test
  void blocksKeepTheirOwnProductsWhenRowsComeOneByOne() {
    MomentAccumulator accumulator = new MomentAccumulator(1, 1);
    for (int i = 0; i < trial.y.length; i++) {
      RowSelection row =
          RowSelection.of(new int[] {trial.cluster[i]}, new double[] {trial.weight[i]});
      accumulator.addTo(
          trial.blockOf[trial.cluster[i]],
          row,
          new double[] {trial.x1[i]},
          new double[] {trial.y[i]});
    }
    ClusterMoments moments = accumulator.finish(trial.clustersPerBlock);
    assertClose(
        withinProduct(i -> trial.blockOf[trial.cluster[i]] == 1 ? 1 : 0), moments.within(1, 0, 1));
    assertClose(withinProduct(i -> 1), moments.pooled().within(0, 0, 1));
  }

  @ParameterizedTest
  @EnumSource(Estimand.class)
  void productsAboutRoughCentresPoolToTheSameMoments(Estimand estimand) {
    Clusters clusters = trial.moments(0, trial.y).clusters();
    double[][] centres = new double[2][clusters.count()];
    ClusterMoments rough =
        new ClusterMoments(clusters, 1, new double[2], centres, new double[1][4], centres[0], null);
    ClusterProducts products =
        ClusterProducts.empty(clusters.count(), 2, ClusterProducts.Powers.ALL);
    products.add(rough, RowSelection.of(trial.cluster, trial.weight), trial.x1, trial.y);
    double[] scales = estimand.scales(clusters);
    ClusterMoments pooled =
        ProductPooling.pool(clusters, 1, centres, products, scales, new int[scales.length]);
    assertClose(withinProduct(i -> scales[trial.cluster[i]]), pooled.within(0, 0, 1));
    assertClose(clusterMean(trial.y, 3), pooled.means()[1][3]);
    double[] totals = {StatUtils.sum(trial.weight), 20, 3};
    assertClose(
        totals[List.of(Estimand.values()).indexOf(estimand)], pooled.clusters().totalWeight());
  }

  @Test
  void badRowsAndLayoutsAreRefused() {
    assertProblem(Problem.INVALID_VALUE, () -> RowSelection.of(new int[1], new double[] {-1}));
    assertProblem(Problem.INVALID_VALUE, () -> trial.moments(0, trial.column(i -> 1 / (i - 4.0))));
    MomentAccumulator accumulator = new MomentAccumulator(0, 1);
    accumulator.add(RowSelection.of(trial.cluster, trial.weight), trial.y);
    assertThrows(IllegalArgumentException.class, () -> accumulator.finish(5));
    assertProblem(Problem.INVALID_VALUE, () -> accumulator.finish(99));
  }
}
