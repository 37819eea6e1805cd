package designate.inference;

import static designate.Checks.assertClose;
import static designate.Checks.assertProblem;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.SimulatedTrial;
import designate.estimate.Assignment;
import designate.estimate.Model;
import designate.moments.ClusterMoments;
import designate.moments.Problem;
import designate.numeric.Distributions;
import designate.numeric.Spectrum;
import designate.variance.Refinement;
import designate.variance.SeType;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import org.apache.commons.math3.util.MathArrays;
import org.ejml.data.DMatrixRMaj;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class InferenceTest {
  private static final Options DEFAULTS = Options.defaults();
  private final SimulatedTrial trial = new SimulatedTrial(SimulatedTrial.MIXED_BLOCKS, 1);
  private final int[] keys = MathArrays.natural(trial.treated.length);

  private JointEstimates joint(Analysis... analyses) {
    return new JointEstimates(
        Arrays.stream(analyses).map(Analysis::estimate).toList(),
        JointCovariance.of(
            Arrays.stream(analyses)
                .map(a -> new JointCovariance.Member(a, 1, keys, new int[] {0, 1}))
                .toList()));
  }

  @ParameterizedTest
  @MethodSource("designate.estimate.Model#parallel")
  void aContrastOfOutcomesIsTheEffectOnTheirDifference(Model model) {
    Options options = DEFAULTS.with(model).with(SeType.DESIGN);
    double[] other = trial.column(i -> Math.cos(i));
    JointEstimates both = joint(trial.analyse(trial.y, options), trial.analyse(other, options));
    Estimate difference = trial.analyse(MathArrays.ebeSubtract(trial.y, other), options).estimate();
    assertClose(difference, both.combine(new double[] {1, -1}));
    assertClose(difference.probability(), both.testEqual().probability());
  }

  @Test
  void estimatesWithDifferentUnitsKeepTheirVariancesAndAValidCorrelation() {
    Analysis byBlock = trial.analyse(trial.y, DEFAULTS);
    Analysis byCluster =
        trial.analyse(trial.y, DEFAULTS.with(Model.RESTRICTED).with(SeType.CALIBRATED));
    Analysis third = trial.analyse(trial.y, DEFAULTS.with(Model.INTERACTED));
    double[][] covariance = joint(byBlock, byCluster, third).covariance();
    assertClose(byBlock.variance().value(), covariance[0][0]);
    assertTrue(covariance[0][1] > 0.8 * Math.sqrt(covariance[0][0] * covariance[1][1]));
    assertTrue(new Spectrum(new DMatrixRMaj(covariance)).smallest() > -1e-12);
  }

  @Test
  void independentEstimatesGetWelchsDfAndCochransTestInTheLimit() {
    JointEstimates small =
        new JointEstimates(
            List.of(new Estimate(1, 1, 4), new Estimate(5, 2, 8)), new double[][] {{1, 0}, {0, 4}});
    assertClose(
        new Estimate(4, Math.sqrt(5), 25 / (1 / 4.0 + 16 / 8.0)),
        small.combine(new double[] {-1, 1}));
    JointEstimates large =
        new JointEstimates(
            List.of(new Estimate(1, 1, 1e7), new Estimate(5, 2, 1e7)), small.covariance());
    assertEquals(16 / 5.0, large.testEqual().statistic(), 1e-5);
    assertProblem(
        Problem.NO_JOINT_TEST, () -> JointTest.ofEqualIndependent(List.of(new Estimate(1, 1, 4))));
  }

  @Test
  void theAndersonRubinSetEndsWhereTheRemainderIsJustSignificant() {
    SimulatedTrial large = new SimulatedTrial(SimulatedTrial.LARGE_BLOCKS, 2);
    double[] receipt = large.column(i -> i % 4 == 0 ? 0 : large.arm(i));
    ClusterMoments moments = large.moments(2, large.x1, large.x2, large.y, receipt);
    Assignment assignment = new Assignment(moments.clusters(), large.treated);
    Options bounded = DEFAULTS.with(Refinement.BOUND);
    ComplierEffect effect = new ComplierEffect(moments, assignment, bounded);
    DoubleFunction<Estimate> remainder =
        b -> large.analyse(large.column(i -> large.y[i] - b * receipt[i]), bounded).estimate();
    assertClose(0, remainder.apply(effect.estimate().value()).value());
    assertClose(0.05, remainder.apply(effect.andersonRubin(0.05).lower()).probability());
    assertClose(0.05, remainder.apply(effect.andersonRubin(0.05).upper()).probability());
    assertEquals(Double.POSITIVE_INFINITY, effect.andersonRubin(1e-14).upper());
  }

  @Test
  void aConstantOutcomeHasNoTest() {
    Analysis analysis = trial.analyse(trial.column(i -> 0.1), DEFAULTS);
    assertEquals(0, analysis.estimate().standardError());
    assertTrue(Double.isNaN(analysis.estimate().probability()));
    assertArrayEquals(new double[] {0.1, 0.1}, analysis.armMeans());
  }

  // With two df, the noncentral t distribution has a closed form.
  @ParameterizedTest
  @ValueSource(doubles = {0, 1, 6})
  void powerEqualsTheClosedForm(double shift) {
    double squared = Math.pow(Distributions.criticalT(0.05, 2), 2);
    double expected =
        1 - Math.sqrt(squared / (2 + squared)) * Math.exp(-shift * shift / (2 + squared));
    Power power = new Power(1, 2, 0.05);
    assertClose(expected, power.at(shift));
    assertClose(0.8, power.at(power.detectableEffect(0.8)));
  }
}
