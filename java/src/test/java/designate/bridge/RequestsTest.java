package designate.bridge;

import static designate.Checks.assertClose;
import static designate.bridge.Client.estimate;
import static designate.bridge.Client.message;
import static designate.bridge.Client.options;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import designate.SimulatedTrial;
import designate.description.BlockHeterogeneity;
import designate.design.Roster;
import designate.design.Sample;
import designate.estimate.Level;
import designate.inference.Analysis;
import designate.inference.BlockEffects;
import designate.inference.Estimate;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.Estimand;
import designate.numeric.Vectors;
import designate.randomization.NullDistribution;
import designate.simulation.Rerandomization;
import designate.variance.SeType;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;

/** Each request must return what the engine's own classes give. */
class RequestsTest {
  private final SimulatedTrial trial = new SimulatedTrial(SimulatedTrial.LARGE_BLOCKS, 1);
  private final Analysis analysis = trial.analyse(trial.y, Options.defaults());
  private final int[] arms =
      Arrays.stream(analysis.assignment().indicator()).mapToInt(arm -> (int) arm).toArray();
  private final Roster roster = new Roster(trial.blockOf, arms);
  private final Client client = new Client();

  private Message sample(ClusterMoments moments) {
    Sample.Slices oneSlice = new Sample.Slices(new int[1], new int[1]);
    return SampleMessages.write(
        new Sample(
            roster,
            MathArrays.natural(arms.length),
            moments,
            oneSlice,
            Estimand.INDIVIDUAL,
            Sample.Totals.NONE,
            null));
  }

  private Message askAboutFit(String operation, Object... more) {
    Object[] shared = {
      "roster",
      SampleMessages.write(roster),
      "samples",
      List.of(sample(analysis.moments())),
      "arm",
      1,
      "control",
      0,
      "options",
      options("auto", "auto")
    };
    return client.ask(
        operation, Stream.concat(Arrays.stream(shared), Arrays.stream(more)).toArray());
  }

  private Message estimateAll(Message options, ClusterMoments... moments) {
    int[] each = MathArrays.natural(moments.length);
    return askAboutFit(
        "estimate",
        "samples",
        Arrays.stream(moments).map(this::sample).toList(),
        "options",
        options,
        "sample",
        each,
        "measure",
        each,
        "arm",
        Vectors.filled(moments.length, 1));
  }

  @Test
  void estimatesComeWithTheirCovarianceOrTheirProblem() {
    ClusterMoments other = analysis.moments().column(0);
    Message reply = estimateAll(options("auto", "auto"), analysis.moments(), other);
    assertClose(analysis.estimate(), estimate(reply.message("table"), 0));
    Message contrast =
        message("sample", new int[] {0, 1}, "arm", new int[] {1, 1}, "weight", new int[] {1, -1});
    Message contrasts =
        askAboutFit(
            "contrasts",
            "samples",
            List.of(sample(analysis.moments()), sample(other)),
            "arms",
            2,
            "contrasts",
            List.of(contrast));
    assertClose(
        estimate(contrasts.message("table"), 0).probability(),
        client
            .ask(
                "test_equal",
                "table",
                reply.message("table"),
                "covariance",
                reply.vectors("covariance"))
            .message("test")
            .number("p.value"));
    Message robust = estimateAll(options("restricted", "CR2"), analysis.moments(), other);
    assertEquals("se_needs_rows", robust.messages("details").get(1).text("problem"));
  }

  @Test
  void fullComplianceGivesTheEffectOfAssignment() {
    Message reply =
        estimateAll(
            options("auto", "auto"),
            trial.moments(2, trial.x1, trial.x2, trial.y, trial.column(trial::arm)));
    assertClose(analysis.estimate(), estimate(reply.message("table"), 0));
    assertClose(
        reply.message("table").number("conf.low"),
        reply.messages("details").get(0).number("anderson_rubin"));
  }

  @Test
  void rowsWithoutAReaderAreAFailureNotAnException() {
    assertFalse(client.engine.push(1));
    assertEquals("internal", client.ask("read_on").text("failure"));
  }

  @Test
  void aColumnThatFailsIsReportedByTheNextRequestAlone() {
    client.engine.column(0, new int[] {1});
    assertEquals("internal", client.ask("sharpened_q", "p", new double[] {0.5}).text("failure"));
    assertFalse(client.ask("sharpened_q", "p", new double[] {0.5}).has("failure"));
  }

  @Test
  void blocksAndTheirTest() {
    Message blocks = askAboutFit("block_effects", "limit", 9);
    assertClose(
        analysis.estimate().value(),
        MathArrays.linearCombination(
            blocks.numbers("weight"), blocks.message("table").numbers("estimate")));
    List<Estimate> calibrated = new BlockEffects(analysis, SeType.CALIBRATED, 3).complete(1);
    assertClose(
        BlockHeterogeneity.of(analysis, calibrated).test().orElseThrow().probability(),
        askAboutFit("block_heterogeneity").message("test").number("p.value"));
    assertClose(
        new BlockEffects(analysis).covariance()[0][1],
        askAboutFit("block_covariance").vectors("rows")[0][1]);
  }

  @Test
  void diagnosticsBalanceAndDescription() {
    Message diagnosis =
        askAboutFit("diagnose", "reported", Marshal.table(List.of(analysis.estimate()), 0.05));
    assertClose(
        trial.analyse(trial.y, Options.defaults().with(Level.CLUSTER)).estimate(),
        estimate(diagnosis.message("levels"), 1));
    assertClose(
        trial.analyseUnadjusted(trial.x1, Options.defaults()).estimate(),
        estimate(
            askAboutFit(
                    "balance",
                    "variables",
                    List.of(message("columns", 0, "omitted", false, "missing", -1, "fill", 0)))
                .message("table"),
            0));
    Message description = askAboutFit("describe");
    assertEquals(0, description.message("flow").number("overall"));
    assertClose(6, description.message("sizes").number("mean"));
  }

  @Test
  void randomization() {
    NullDistribution direct = new Rerandomization(analysis, 200, (1L << 32) + 2).complete(1);
    assertEquals(
        direct.probability(0.5),
        askAboutFit("randomization", "draws", 200, "null", 0.5, "shared", 0)
            .messages("tests")
            .get(0)
            .number("p.value"));
  }

  @Test
  void aConstantEffectIsEveryModelsEstimand() {
    Object[] request = {
      "moments",
      SampleMessages.write(trial.moments(1, trial.x1, trial.y, trial.column(i -> trial.y[i] + 2))),
      "treated_per_block",
      new int[] {4, 3, 3},
      "draws",
      50,
      "methods",
      List.of(options("hajek", "auto"))
    };
    assertArrayEquals(
        new double[] {2, 2, 2},
        client.ask("population", request).message("models").numbers("estimand"),
        1e-12);
    Message figures = client.ask("coverage", request).messages("methods").get(0).message("figures");
    assertEquals(0, figures.number("bias"), 4 * figures.number("bias_mcse"));
    assertEquals(50, figures.integer("draws"));
  }

  @Test
  void simulatedTrialsAndStudiesHaveTheirDesign() {
    Message generated =
        client.ask(
            "generate",
            "clusters",
            100,
            "treated",
            50,
            "size",
            10,
            "size_sdlog",
            0,
            "icc",
            0.1,
            "covariates",
            0,
            "covariate_icc",
            0,
            "r2",
            0,
            "block_sd",
            0,
            "errors",
            "normal",
            "prevalence",
            0.3,
            "effect",
            0,
            "block_effect_sd",
            0,
            "cluster_effect_sd",
            0,
            "size_effect",
            0);
    assertEquals(300, StatUtils.sum(generated.vectors("outcomes")[0]));
    Message cell = message("covariates", 2, "icc", 0.5, "clusters", 6, "treated", 3);
    Message study =
        client.ask(
            "collinearity",
            "cells",
            List.of(cell),
            "sizes",
            new int[] {4, 4},
            "data_sets",
            1,
            "draws",
            20);
    assertClose(2 / 5.0, study.number("r2_clusters"));
  }
}
