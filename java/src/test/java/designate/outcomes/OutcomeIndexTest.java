package designate.outcomes;

import static designate.Checks.assertClose;

import designate.design.Roster;
import designate.design.Sample;
import designate.moments.ClusterMoments;
import designate.moments.Estimand;
import designate.numeric.Vectors;
import java.util.Arrays;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import org.junit.jupiter.api.Test;

class OutcomeIndexTest {
  // The first six rows are the controls.
  private static final double[][] PARTS = {
    {1, 3, 2, 6, 5, 9, 70, 8}, {4, 1, 3, 2, 5, 6, 3, 15}, {20, 22, 50, 10, 40, 35, 30, 60}
  };
  private static final Roster ROSTER = new Roster(new int[8], new int[] {0, 0, 0, 0, 0, 0, 1, 1});

  private static Sample sample(double[] part) {
    return Sample.ofMeans(ROSTER, Vectors.filled(8, 1), part, Estimand.INDIVIDUAL);
  }

  private static double deviation(double[] part, int arms) {
    return OutcomeIndex.deviation(OutcomeIndex.spread(sample(part), arm -> arm < arms));
  }

  @Test
  void partsAreStandardizedByTheControlArmOrByAll() {
    assertClose(Math.sqrt(StatUtils.variance(PARTS[0], 0, 6)), deviation(PARTS[0], 1));
    assertClose(Math.sqrt(StatUtils.variance(PARTS[0])), deviation(PARTS[0], 2));
  }

  @Test
  void weightsAreTheRowSumsOfTheInverseCorrelation() {
    Sample one = sample(PARTS[0]);
    ClusterMoments moments =
        new ClusterMoments(
            one.moments().clusters(),
            2,
            new double[3],
            PARTS,
            new double[1][9],
            new double[8],
            null);
    Sample complete =
        new Sample(ROSTER, one.units(), moments, one.slices(), one.estimand(), one.totals(), null);
    double[] deviations = Arrays.stream(PARTS).mapToDouble(part -> deviation(part, 1)).toArray();
    RealMatrix controls = MatrixUtils.createRealMatrix(PARTS).transpose().getSubMatrix(0, 5, 0, 2);
    double[] sums =
        MatrixUtils.inverse(new PearsonsCorrelation(controls).getCorrelationMatrix())
            .operate(Vectors.filled(3, 1));
    double[] weights = OutcomeIndex.inverseCovarianceWeights(complete, arm -> arm == 0, deviations);
    for (int k = 0; k < sums.length; k++) {
      assertClose(sums[k] / StatUtils.sum(sums), weights[k]);
    }
  }
}
