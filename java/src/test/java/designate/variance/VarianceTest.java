package designate.variance;

import static designate.Checks.assertClose;
import static designate.Checks.assertProblem;
import static org.junit.jupiter.api.Assertions.assertEquals;

import designate.DenseRegression;
import designate.SimulatedTrial;
import designate.diagnostics.TreatmentCollinearity;
import designate.estimate.Assignment;
import designate.estimate.Level;
import designate.estimate.Model;
import designate.inference.Analysis;
import designate.inference.BlockEffects;
import designate.inference.CovariateDf;
import designate.inference.Estimate;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.moments.Problem;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class VarianceTest {
  private static final Options DEFAULTS = Options.defaults();
  private final SimulatedTrial large = new SimulatedTrial(SimulatedTrial.LARGE_BLOCKS, 1);
  private final SimulatedTrial mixed = new SimulatedTrial(SimulatedTrial.MIXED_BLOCKS, 2);

  @Test
  void restrictedSandwichesEqualTheDenseOnes() {
    DenseRegression dense = new DenseRegression(mixed, false);
    Options restricted = DEFAULTS.with(Model.RESTRICTED);
    assertClose(
        dense.coefficient(0, true), mixed.analyse(mixed.y, restricted.with(SeType.CR2)).estimate());
    double plain = dense.coefficient(0, false).standardError();
    assertClose(
        plain, mixed.analyse(mixed.y, restricted.with(SeType.CR0)).estimate().standardError());
    assertClose(
        plain * Math.sqrt(21.0 / 20 * 125 / (126 - 8)),
        mixed.analyse(mixed.y, restricted.with(SeType.CR1)).estimate().standardError());
  }

  @Test
  void blockEffectsEqualTheDenseOnes() {
    DenseRegression dense = new DenseRegression(large, true);
    BlockEffects effects = new BlockEffects(large.analyse(large.y, DEFAULTS.with(SeType.CR2)));
    List<Estimate> estimates = effects.complete(2);
    for (int b = 0; b < 3; b++) {
      assertClose(dense.coefficient(b, true), estimates.get(b));
      assertClose(Math.pow(estimates.get(b).standardError(), 2), effects.covariance()[b][b]);
    }
  }

  // With independent cluster means of variance 1, each quantity is a sum over unit outcomes.
  @ParameterizedTest
  @CsvSource({
    "INTERACTED,PERSON",
    "INTERACTED,CLUSTER",
    "RESTRICTED,PERSON",
    "HAJEK,PERSON",
    "HAJEK,CLUSTER"
  })
  void calibratedVarianceIsUnbiasedAndHasSatterthwaitesDf(Model model, Level level) {
    SimulatedTrial trial = model == Model.INTERACTED ? large : mixed;
    for (int i = 0; i < trial.weight.length; i++) {
      trial.weight[i] *= trial.cluster[i] == 3 && level == Level.CLUSTER ? 1e4 : 1;
    }
    Options options = DEFAULTS.with(model).with(level).with(SeType.CALIBRATED);
    List<Analysis> units =
        IntStream.range(0, trial.treated.length)
            .mapToObj(j -> trial.analyse(trial.column(i -> trial.cluster[i] == j ? 1 : 0), options))
            .toList();
    double trueVariance = 0;
    double expectation = 0;
    double squares = 0;
    for (Analysis unit : units) {
      trueVariance += Math.pow(unit.fit().estimate(), 2);
      expectation += unit.variance().value();
      for (Analysis other : units) {
        squares += Math.pow(unit.variance().covariance(other.variance()), 2);
      }
    }
    assertClose(trueVariance, expectation);
    assertClose(expectation * expectation / squares, units.get(0).estimate().df());
  }

  @ParameterizedTest
  @EnumSource(
      value = Model.class,
      names = {"INTERACTED", "HAJEK"})
  void equalPairsGiveThePairedTest(Model model) {
    double[] means = {1, 4, 2, 3, 5, 11, 0, 2};
    double[] ones = {1, 1, 1, 1, 1, 1, 1, 1};
    Clusters clusters = new Clusters(new int[] {2, 2, 2, 2}, ones, ones);
    Assignment assignment =
        new Assignment(
            clusters, new boolean[] {false, true, false, true, false, true, false, true});
    Options options = model == Model.HAJEK ? DEFAULTS : DEFAULTS.with(model);
    Analysis analysis = new Analysis(ClusterMoments.ofMeans(clusters, means), assignment, options);
    assertEquals(model, analysis.model());
    assertClose(
        new Estimate(3, Math.sqrt(StatUtils.variance(new double[] {3, 1, 6, 2}) / 4), 3),
        analysis.estimate());
  }

  @Test
  void inOneBlockOfEqualArmsTheDesignVariancesAreMultiplesOfTheSandwich() {
    SimulatedTrial trial = new SimulatedTrial(new int[][] {{5, 5}}, 3);
    ToDoubleFunction<Options> variance =
        options -> trial.analyseUnadjusted(trial.y, options).variance().value();
    double sandwich = variance.applyAsDouble(DEFAULTS.with(SeType.CR0));
    assertClose(sandwich * 5 / 4, variance.applyAsDouble(DEFAULTS.with(SeType.DESIGN)));
    assertClose(
        sandwich * 10 / 7,
        variance.applyAsDouble(DEFAULTS.with(Model.RESTRICTED).with(CovariateDf.fixed(1))));
  }

  @Test
  void theCollinearityFactorIsThatOfTheTreatmentsRSquared() {
    SimulatedTrial trial = new SimulatedTrial(new int[][] {{5, 6}}, 4);
    Analysis plain = trial.analyse(trial.y, DEFAULTS.with(CovariateDf.ICC));
    TreatmentCollinearity collinearity = new TreatmentCollinearity(plain.moments());
    assertClose(9 - collinearity.icc().trace(), plain.estimate().df());
    assertClose(
        plain.variance().value() / (1 - collinearity.explained(Level.PERSON, plain.assignment())),
        trial.analyse(trial.y, plain.options().with(Refinement.COLLINEARITY)).variance().value());
  }

  @Test
  void theBoundAndALoneSmallBlockFollowTheirFormulas() {
    double[] means = {0, 2, 1, 7, 4, 5};
    double[] ones = {1, 1, 1, 1, 1, 1};
    Clusters clusters = new Clusters(new int[] {4, 2}, ones, ones);
    Assignment assignment =
        new Assignment(clusters, new boolean[] {false, false, true, true, false, true});
    Options options = DEFAULTS.with(Model.INTERACTED).with(Refinement.BOUND);
    double bounded = 2.0 / 2 + 18.0 / 2 - Math.pow(Math.sqrt(18) - Math.sqrt(2), 2) / 4;
    assertClose(
        new Estimate(7.0 / 3, Math.sqrt(bounded * 4 / 9 + Math.pow((1 - 3) / 3.0, 2)), 3),
        new Analysis(ClusterMoments.ofMeans(clusters, means), assignment, options).estimate());
  }

  @Test
  void optionsThatDoNotApplyAreRefused() {
    assertProblem(
        Problem.SE_NEEDS_REGRESSION, () -> mixed.analyse(mixed.y, DEFAULTS.with(SeType.CR1)));
    assertProblem(
        Problem.REFINEMENT_NEEDS_INTERACTED,
        () -> mixed.analyse(mixed.y, DEFAULTS.with(Refinement.BOUND)));
    assertProblem(
        Problem.OPTION_NEEDS_DESIGN_SE,
        () -> mixed.analyse(mixed.y, DEFAULTS.with(CovariateDf.ICC)));
    assertProblem(
        Problem.NO_DESIGN_DF, () -> large.analyse(large.y, DEFAULTS.with(CovariateDf.fixed(14))));
    assertProblem(
        Problem.SE_NEEDS_LARGE_BLOCKS,
        () -> mixed.analyse(mixed.y, DEFAULTS.with(Model.INTERACTED).with(SeType.CALIBRATED)));
  }

  @Test
  void autoFallsBackWhereTheDesignFormulaHasNoDf() {
    SimulatedTrial tight = new SimulatedTrial(new int[][] {{2, 2}}, 5);
    assertEquals(SeType.CALIBRATED, tight.analyse(tight.y, DEFAULTS).seType());
    assertProblem(Problem.NO_DF, () -> tight.analyse(tight.y, DEFAULTS.with(Level.CLUSTER)));
  }
}
