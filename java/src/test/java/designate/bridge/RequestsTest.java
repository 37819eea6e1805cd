package designate.bridge;

import static designate.Checks.assertClose;
import static designate.bridge.Client.estimate;
import static designate.bridge.Client.message;
import static designate.bridge.Client.options;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import designate.SimulatedTrial;
import designate.estimate.Level;
import designate.inference.Analysis;
import designate.inference.BlockEffects;
import designate.inference.Estimate;
import designate.inference.JointTest;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.simulation.RandomizationDistribution;
import designate.simulation.RandomizationTest;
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
  private final double[] treated = analysis.assignment().indicator();
  private final Client client = new Client();

  private Message sample(ClusterMoments moments) {
    return message(
        "moments",
        Marshal.write(moments),
        "treated",
        treated,
        "cluster_keys",
        MathArrays.natural(treated.length));
  }

  private Message askAboutFit(String operation, Object... more) {
    Object[] shared = {
      "moments",
      Marshal.write(analysis.moments()),
      "treated",
      treated,
      "options",
      options("auto", "auto")
    };
    return client.ask(
        operation, Stream.concat(Arrays.stream(shared), Arrays.stream(more)).toArray());
  }

  @Test
  void estimatesComeWithTheirCovarianceOrTheirProblem() {
    List<Message> samples =
        List.of(sample(analysis.moments()), sample(analysis.moments().column(0)));
    Message reply =
        client.ask(
            "estimate", "samples", samples, "options", options("auto", "auto"), "complier", false);
    assertClose(analysis.estimate(), estimate(reply.message("table"), 0));
    Object[] joint = {
      "table",
      reply.message("table"),
      "covariance",
      reply.vectors("covariance"),
      "weights",
      new double[][] {{1, -1}}
    };
    assertClose(
        estimate(client.ask("contrasts", joint), 0).probability(),
        client.ask("test_equal", joint).number("p.value"));
    Message robust =
        client.ask(
            "estimate",
            "samples",
            samples,
            "options",
            options("restricted", "CR2"),
            "complier",
            false);
    assertEquals("se_needs_rows", robust.messages("details").get(1).text("problem"));
  }

  @Test
  void fullComplianceGivesTheEffectOfAssignment() {
    ClusterMoments moments =
        trial.moments(2, trial.x1, trial.x2, trial.y, trial.column(trial::arm));
    Message reply =
        client.ask(
            "estimate",
            "samples",
            List.of(sample(moments)),
            "options",
            options("auto", "auto"),
            "complier",
            true);
    assertClose(analysis.estimate(), estimate(reply.message("table"), 0));
    assertClose(
        reply.message("table").number("conf.low"),
        reply.messages("details").get(0).number("anderson_rubin"));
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
        JointTest.ofEqualIndependent(calibrated).probability(),
        askAboutFit("block_heterogeneity").message("test").number("p.value"));
    assertEquals(0, askAboutFit("block_covariance").vectors("rows")[0][1]);
  }

  @Test
  void diagnosticsBalanceAndDescription() {
    Message diagnosis = askAboutFit("diagnose");
    assertClose(
        trial.analyse(trial.y, Options.defaults().with(Level.CLUSTER)).estimate(),
        estimate(diagnosis.message("levels"), 1));
    assertClose(
        trial.analyseUnadjusted(trial.x1, Options.defaults()).estimate(),
        estimate(askAboutFit("balance").message("table"), 0));
    double[] sizes = analysis.moments().clusters().sizes();
    Message roster =
        message(
            "block",
            trial.blockOf,
            "treated",
            treated,
            "assigned",
            MathArrays.scale(2, sizes),
            "lost",
            sizes);
    Message description = askAboutFit("describe", "roster", roster);
    assertEquals(0.5, description.number("attrition"));
    assertClose(6, description.message("sizes").number("mean"));
  }

  @Test
  void randomizationAndPower() {
    RandomizationDistribution direct =
        new RandomizationTest(analysis, 200, (1L << 32) + 2).complete(1);
    assertEquals(
        direct.probability(0.5),
        askAboutFit("randomization", "draws", 200, "null", 0.5).number("p.value"));
    Message planned =
        message(
            "clusters",
            20,
            "blocks",
            1,
            "size",
            1,
            "size_cv",
            0,
            "icc",
            0,
            "r2_between",
            0,
            "r2_within",
            0,
            "covariates",
            0,
            "treated",
            0.5,
            "effect",
            1);
    Message fitted = message("std.error", Math.sqrt(0.2), "df", 18, "effect", 1);
    List<Message> answers = client.ask("plan", "cases", List.of(planned, fitted)).messages("cases");
    assertClose(answers.get(1).number("power"), answers.get(0).number("power"));
  }

  @Test
  void aConstantEffectIsEveryModelsEstimand() {
    Object[] request = {
      "moments",
      Marshal.write(trial.moments(1, trial.x1, trial.y, trial.column(i -> trial.y[i] + 2))),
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
