package designate.periods;

import static designate.Checks.assertClose;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.design.Sample;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;

/** What describes a trial over time, against sums and matrices that are written out. */
class PeriodDescriptionTest {
  private static final Wedge WEDGE = Wedge.even(2, 9, 4);
  private static final Timeline TIMELINE = WEDGE.timeline(WEDGE.treated);
  private static final double WITHIN_SQUARES = 100;
  private static final Sample SAMPLE = WEDGE.sample(TIMELINE, WITHIN_SQUARES);

  private static double sum(double[] values, int[] units) {
    return Vectors.sum(Vectors.gather(values, units));
  }

  private static RealMatrix matrix(ToDoubleBiFunction<Integer, Integer> entry) {
    double[][] rows = new double[WEDGE.cluster.length][];
    Arrays.setAll(rows, u -> WEDGE.column(v -> entry.applyAsDouble(u, v)));
    return MatrixUtils.createRealMatrix(rows);
  }

  private static boolean sameCell(int u, int v) {
    return WEDGE.stratum[u] == WEDGE.stratum[v] && WEDGE.treated[u] == WEDGE.treated[v];
  }

  @Test
  void theCorrelationsSetQuadraticFormsToTheirExpectations() {
    double[] weight = WEDGE.weight;
    double[] sizes = SAMPLE.moments().clusters().effectiveSizes();
    double[] inCell = WEDGE.column(u -> sum(weight, WEDGE.units(v -> sameCell(u, v))));
    RealMatrix centring =
        matrix((u, v) -> (u.equals(v) ? 1 : 0) - (sameCell(u, v) ? weight[v] / inCell[u] : 0));
    RealMatrix sameCluster = matrix((u, v) -> WEDGE.cluster[u] == WEDGE.cluster[v] ? 1 : 0);
    RealMatrix squares =
        centring
            .transpose()
            .multiply(matrix((u, v) -> u.equals(v) ? weight[u] : 0))
            .multiply(centring);
    RealMatrix pairs =
        matrix(
            (u, v) ->
                u.equals(v) ? 0 : sameCluster.getEntry(u, v) * Math.sqrt(weight[u] * weight[v]));
    RealMatrix products = centring.transpose().multiply(pairs).multiply(centring);

    double ofPersons =
        WITHIN_SQUARES / Vectors.sum(WEDGE.column(u -> weight[u] * (1 - 1 / sizes[u])));
    double sampling = Vectors.sum(WEDGE.column(u -> squares.getEntry(u, u) / sizes[u]));
    double ofUnits =
        (Vectors.dot(WEDGE.outcome, squares.operate(WEDGE.outcome)) - ofPersons * sampling)
            / squares.getTrace();
    double ofClusters =
        Vectors.dot(WEDGE.outcome, products.operate(WEDGE.outcome))
            / products.multiply(sameCluster).getTrace();

    PeriodIcc icc = PeriodIcc.of(TIMELINE, SAMPLE);
    assertTrue(0 < ofClusters && ofClusters < ofUnits);
    assertClose(ofUnits + ofPersons, icc.variance());
    assertClose(ofUnits / (ofUnits + ofPersons), icc.within());
    assertClose(ofClusters / ofUnits, icc.autocorrelation());
  }

  @Test
  void eachCellHasItsClustersAndTheirWeightedMean() {
    Sequences sequences = Sequences.of(TIMELINE);
    List<PeriodTable.Cell> cells = PeriodTable.bySequence(TIMELINE, sequences, SAMPLE);
    assertEquals(12, cells.size());
    double[] totals = Vectors.product(WEDGE.weight, WEDGE.outcome);
    for (PeriodTable.Cell cell : cells) {
      int[] own =
          WEDGE.units(
              u ->
                  WEDGE.period(u) == cell.period()
                      && sequences.ofCluster()[WEDGE.cluster[u]] == cell.sequence());
      assertEquals(own.length, cell.clusters());
      assertEquals(WEDGE.treated[own[0]], cell.condition());
      assertClose(sum(totals, own) / sum(WEDGE.weight, own), cell.outcome().mean());
    }
    for (PeriodTable.Cell cell : PeriodTable.byCondition(TIMELINE, SAMPLE)) {
      int[] own =
          WEDGE.units(
              u -> WEDGE.period(u) == cell.period() && WEDGE.treated[u] == cell.condition());
      assertClose(sum(totals, own) / sum(WEDGE.weight, own), cell.outcome().mean());
    }
  }

  @Test
  void clustersCountOnceUnderEachOfTheirConditions() {
    Panel panel = Panel.ofAll(TIMELINE, SAMPLE).keeping(u -> WEDGE.period(u) % 3 != 0);
    PanelCounts counts = PanelCounts.of(panel);
    // Of the six clusters that start in the third period, one is not seen in the second.
    assertArrayEquals(new int[] {11, 12}, counts.clusters());
    assertArrayEquals(new int[] {17, 18}, counts.units());
    assertArrayEquals(new int[] {1, 2}, panel.periods());
  }

  @Test
  void theBaselineIsEachClustersMeanDistanceFromItsStrata() {
    // The second cluster misses one of the two periods before treatment.
    Wedge wedge = new Wedge(new int[][] {{2, 2, 3, 3, 3}}, 1, 3);
    Timeline timeline = wedge.timeline(wedge.treated);
    double[] totals = Vectors.product(wedge.weight, wedge.outcome);
    double[] distances =
        wedge.column(
            u -> {
              int[] stratum = wedge.units(v -> wedge.stratum[v] == wedge.stratum[u]);
              return totals[u]
                  - wedge.weight[u] * sum(totals, stratum) / sum(wedge.weight, stratum);
            });
    int[] third = wedge.units(u -> wedge.period(u) == 2);
    Baseline baseline =
        Baseline.of(
            timeline, wedge.sample(timeline, 0), third, timeline.firstTreatedByBlock(), false);
    for (int unit : third) {
      int[] before =
          wedge.units(u -> wedge.period(u) < 2 && wedge.cluster[u] == wedge.cluster[unit]);
      assertClose(
          sum(distances, before) / sum(wedge.weight, before),
          baseline.columns()[0][wedge.cluster[unit]]);
    }
    assertEquals(0, baseline.lacking());
  }
}
