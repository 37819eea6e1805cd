package designate.simulation;

import static designate.Checks.assertClose;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.SimulatedTrial;
import designate.estimate.Assignment;
import designate.estimate.Level;
import designate.estimate.Model;
import designate.inference.Analysis;
import designate.inference.CovariateDf;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.Problem;
import designate.randomization.NullDistribution;
import designate.variance.SeType;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class SimulationTest {
  private final SimulatedTrial trial = new SimulatedTrial(new int[][] {{2, 3}, {2, 2}}, 1);

  private static Population population(SimulatedTrial of, int... treated) {
    double[] after =
        of.column(i -> of.y[i] + 3 * of.blockOf[of.cluster[i]] + Math.sin(of.cluster[i]));
    return new Population(of.moments(0, of.y, after), treated);
  }

  @Test
  void enumerationListsEachAssignmentOnceAndDrawsAreUniform() {
    Assignments all = new Assignments(new int[] {5, 3}, new int[] {2, 1}, 30, 0);
    Map<String, Integer> counts = new HashMap<>();
    IntStream.range(0, all.count()).forEach(i -> counts.put(Arrays.toString(all.get(i)), 0));
    assertEquals(30, counts.size());
    Assignments drawn = new Assignments(new int[] {5, 3}, new int[] {2, 1}, 29, 7);
    IntStream.range(0, 9000)
        .forEach(i -> counts.merge(Arrays.toString(drawn.get(i)), 1, Integer::sum));
    assertEquals(30, counts.size());
    counts.values().forEach(count -> assertEquals(300, count, 4 * Math.sqrt(300)));
  }

  @Test
  void theRandomizationTestEqualsRefittingEveryAssignment() {
    Options options = Options.defaults().with(CovariateDf.fixed(0));
    Analysis analysis = trial.analyse(trial.y, options);
    NullDistribution test = new Rerandomization(analysis, 100, 0).complete(2);
    ClusterMoments underNull =
        trial.moments(2, trial.x1, trial.x2, trial.column(i -> trial.y[i] - 0.7 * trial.arm(i)));
    Assignments all = new Assignments(trial.clustersPerBlock, new int[] {3, 2}, 100, 0);
    for (int i = 0; i < all.count(); i++) {
      Assignment assignment = new Assignment(underNull.clusters(), all.get(i));
      assertClose(
          new Analysis(underNull, assignment, options).estimate().statistic(),
          test.statistics(0.7)[i]);
    }
    double upper = test.interval(0.1)[1];
    assertTrue(test.probability(upper - 1e-6) > 0.1 && test.probability(upper + 1e-6) <= 0.1);
    assertEquals(Double.NEGATIVE_INFINITY, test.interval(0.01)[0]);
  }

  @Test
  void slopesByArmAreTestedAsCommonSlopes() {
    Options byArm = Options.defaults().with(Options.Slopes.ARM).with(SeType.CALIBRATED);
    NullDistribution common =
        new Rerandomization(trial.analyse(trial.y, Options.defaults()), 100, 0).complete(1);
    NullDistribution test = new Rerandomization(trial.analyse(trial.y, byArm), 100, 0).complete(1);
    assertClose(common.observed(0.7), test.observed(0.7));
    assertClose(common.probability(0.7), test.probability(0.7));
    assertClose(common.interval(0.1)[0], test.interval(0.1)[0]);
  }

  @Test
  void theBiasFormulaEqualsTheBiasOverAllAssignments() {
    Population population = population(trial, 3, 2);
    RatioBias bias = new RatioBias(new PopulationTheory(population, Level.PERSON), 100, 0);
    bias.complete(1);
    List<Options> methods =
        List.of(
            Options.defaults().with(SeType.CR2),
            Options.defaults().with(Model.HAJEK).with(SeType.CR2));
    List<Performance> results = new CoverageStudy(population, methods, 0.05, 100, 0).complete(2);
    assertClose(results.get(0).bias().value(), bias.pooled().value());
    assertEquals(Optional.of(Problem.SE_NEEDS_REGRESSION), results.get(1).problem());
  }

  @ParameterizedTest
  @MethodSource("designate.estimate.Model#parallel")
  void theTheoremsMatchRerandomization(Model model) {
    Population population =
        population(new SimulatedTrial(new int[][] {{120, 30}, {40, 110}}, 2), 30, 110);
    Performance result =
        new CoverageStudy(population, List.of(Options.defaults().with(model)), 0.05, 3000, 1)
            .complete(2)
            .get(0);
    double theory = Math.sqrt(new PopulationTheory(population, Level.PERSON).variance(model));
    assertEquals(
        theory, result.trueStandardError().value(), 3.5 * result.trueStandardError().error());
  }

  @Test
  void withEqualClustersTheMeanRSquaredIsVOverMLessOne() {
    CollinearityStudy.Result result =
        new CollinearityStudy(List.of(new CollinearityStudy.Cell(2, 0.4, 8, 5, 6, 6)), 2, 56, 1)
            .complete(2)
            .get(0);
    assertClose(2 / 7.0, result.means().value());
    assertTrue(result.persons().value() < result.means().value());
  }

  @ParameterizedTest
  @EnumSource(TrialGenerator.Errors.class)
  void generatedOutcomesHaveUnitVariance(TrialGenerator.Errors errors) {
    TrialGenerator.Trial generated =
        new TrialGenerator(
                new TrialGenerator.Layout(new int[] {4000}, new int[] {1000}, 10, 0),
                new TrialGenerator.Baseline(0.2, 2, 0.5, 0.4, 0, errors, Double.NaN),
                new TrialGenerator.Effects(0.3, 0, 0, 0))
            .generate(1);
    assertEquals(1, StatUtils.variance(generated.outcomes()[0]), 0.05);
    assertClose(0.3, StatUtils.meanDifference(generated.outcomes()[1], generated.outcomes()[0]));
    assertEquals(10_000, Arrays.stream(generated.arm()).sum());
  }
}
