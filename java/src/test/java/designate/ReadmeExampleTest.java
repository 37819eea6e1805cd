package designate;

import static designate.Checks.assertClose;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.estimate.Assignment;
import designate.estimate.Model;
import designate.inference.Analysis;
import designate.inference.Estimate;
import designate.inference.Options;
import designate.inference.Scale;
import designate.moments.ClusterMoments;
import designate.moments.DesignException;
import designate.moments.Estimand;
import designate.moments.MomentAccumulator;
import designate.moments.Problem;
import designate.moments.RowSelection;
import designate.table.ArmComparison;
import designate.table.TrialTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Uses, from outside their packages, all the names that README.md promises to Java programs. */
class ReadmeExampleTest {
  private final int[] block = {1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3};
  private final int[] school = {1, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16};
  private final int[] arm = {0, 0, 0, 1, 1, 2, 2, 0, 0, 1, 1, 2, 2, 2, 2, 0, 2};
  private final double[] score = {1, Double.NaN, 3, 4, 6, 5, 7, 2, 4, 9, 11, 3, 5, 4, 6, 2, 3};
  private final TrialTable table = TrialTable.of(score, arm).withClusters(school).withBlocks(block);
  private final TrialTable persons =
      TrialTable.of(new double[] {1, 2, 6, 5, 6, 10}, new int[] {0, 0, 0, 1, 1, 1});

  private static double effect(TrialTable trial, Options options) {
    return trial.compare(1, 0, options).analysis().estimate().value();
  }

  // The blocks have 6 and 8 persons, and effects of 3 and 7 that each have a variance of 2.
  @Test
  void analysesATable() {
    ArmComparison result = table.compare(1, 0, Options.defaults());
    Estimate estimate = result.analysis().estimate();
    assertClose((6 * 3 + 8 * 7) / 14.0, estimate.value());
    assertClose(Math.sqrt(2 * (6 * 6 + 8 * 8)) / 14, estimate.standardError());
    assertClose(2 * Math.pow(36 + 64, 2) / (36 * 36 + 64 * 64), estimate.df());
    assertArrayEquals(new int[] {3}, result.droppedBlocks());
    assertEquals(1, result.droppedRows());
  }

  @Test
  void takesAMethodAndAnEstimand() {
    assertClose(
        Math.log(7 / 3.0), effect(persons, Options.defaults().with(Model.HAJEK).with(Scale.RATIO)));
    assertClose((3 + 7) / 2.0, effect(table.with(Estimand.BLOCK), Options.defaults()));
  }

  @Test
  void takesWeightsAndCovariates() {
    assertClose(
        47 / 6.0 - 3,
        effect(persons.withWeights(new double[] {1, 1, 1, 1, 2, 3}), Options.defaults()));
    // The outcome is this covariate, plus 3 for the treated.
    assertClose(
        3, effect(persons.withCovariates(new double[] {1, 2, 6, 2, 3, 7}), Options.defaults()));
  }

  @Test
  void dropsARowWithoutAnIdAndRefusesABrokenDesign() {
    school[12] = TrialTable.MISSING;
    assertEquals(2, table.compare(1, 0, Options.defaults()).droppedRows());
    arm[1] = 1;
    DesignException refusal =
        assertThrows(DesignException.class, () -> table.compare(1, 0, Options.defaults()));
    assertEquals(Problem.ARM_VARIES_IN_CLUSTER, refusal.problem());
  }

  // The standard error is that of Welch's test on the cluster means.
  @Test
  void analysesMoments() {
    int[] cluster = {0, 0, 1, 1, 2, 2, 3, 3};
    double[] weight = {1, 1, 1, 1, 1, 1, 1, 1};
    double[] outcome = {1, 3, 3, 5, 6, 8, 10, 12};
    boolean[] treated = {false, false, true, true};

    MomentAccumulator accumulator = new MomentAccumulator(0, 1);
    accumulator.add(RowSelection.of(cluster, weight), outcome);
    ClusterMoments moments = accumulator.finish(4);
    Assignment assignment = new Assignment(moments.clusters(), treated);
    Estimate effect = new Analysis(moments, assignment, Options.defaults()).estimate();

    assertClose(new Estimate(6, Math.sqrt(2.0 / 2 + 8.0 / 2), 2), effect);
  }

  @Test
  void usesEveryNameThatTheReadmeShows() throws IOException {
    String readme = Files.readString(Path.of("README.md"));
    String tests = Files.readString(Path.of("src/test/java/designate/ReadmeExampleTest.java"));
    List<String> names =
        Pattern.compile("(?s)```java.*?```|`[^`]+`")
            .matcher(readme.substring(readme.indexOf("## From Java")))
            .results()
            .flatMap(
                code -> Pattern.compile("\\b[A-Z]\\w+|\\w+\\(").matcher(code.group()).results())
            .map(MatchResult::group)
            .toList();
    assertTrue(names.contains("TrialTable"));
    assertEquals(List.of(), names.stream().filter(name -> !tests.contains(name)).toList());
  }
}
