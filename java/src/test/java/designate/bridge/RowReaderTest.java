package designate.bridge;

import static designate.Checks.assertClose;
import static designate.bridge.Client.message;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.SimulatedTrial;
import designate.estimate.Assignment;
import designate.inference.Analysis;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.variance.SeType;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RowReaderTest {
  private final SimulatedTrial trial = new SimulatedTrial(SimulatedTrial.LARGE_BLOCKS, 1);
  private final Client client = new Client();
  private final double[] level = trial.column(i -> i % 3 + 1);
  // Inputs: cluster, weight, outcome, x1 and a category. The covariates are x1 and x1 where it is
  // 2.
  private final double[][] inputs = {
    trial.column(i -> trial.cluster[i]), trial.weight, trial.y, trial.x1, level
  };

  private void open(boolean accumulate, double fill) {
    client.ask(
        "open_rows",
        "inputs",
        5,
        "accumulate",
        accumulate,
        "background",
        true,
        "keys",
        new int[] {0, -1, -1, -1},
        "weight",
        1,
        "subset",
        -1,
        "required",
        Double.isNaN(fill) ? new int[] {3, 4} : new int[0],
        "measures",
        List.of(message("outcomes", 2)),
        "covariates",
        message(
            "ends",
            new int[] {1, 3},
            "inputs",
            new int[] {3, 3, 4},
            "levels",
            new int[] {0, 0, 2},
            "fills",
            new double[] {fill, fill, Double.NaN}));
  }

  private void send() {
    for (int from = 0; from < trial.y.length; from += 50) {
      int to = Math.min(from + 50, trial.y.length);
      client.engine.column(
          4, Arrays.stream(level, from, to).mapToInt(code -> (int) code).toArray());
      for (int input = 0; input < 4; input++) {
        client.engine.column(input, Arrays.copyOfRange(inputs[input], from, to));
      }
      assertTrue(client.engine.push(to - from));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void chunksGiveTheMomentsOfTheRows(boolean accumulate) {
    double[] filled = trial.x1.clone();
    filled[7] = 0.25;
    trial.x1[7] = Double.NaN;
    open(accumulate, 0.25);
    send();
    double[] ids = client.ask("census").vectors("keys")[0];
    int[] groups = new int[ids.length];
    IntStream.range(0, ids.length).forEach(group -> groups[(int) ids[group]] = group);
    Message sample =
        message("measure", 0, "groups", groups, "clusters_per_block", trial.clustersPerBlock);
    Message reply =
        client.ask(
            "plan_samples",
            "samples",
            List.of(sample),
            "estimand",
            "individual",
            "by_block",
            false,
            "powers",
            "all",
            "always",
            false);
    int passes = 1;
    for (; !reply.has("moments"); passes++) {
      send();
      reply = client.ask("end_pass");
    }
    assertEquals(accumulate ? 2 : 3, passes);
    Options options = Options.defaults().with(SeType.CR2);
    ClusterMoments read = Marshal.moments(message("moments", reply.messages("moments").get(0)));
    ClusterMoments direct =
        trial.moments(2, filled, trial.column(i -> level[i] == 2 ? filled[i] : 0), trial.y);
    Assignment assignment = new Assignment(direct.clusters(), trial.treated);
    assertClose(
        new Analysis(direct, assignment, options).estimate(),
        new Analysis(read, assignment, options).estimate());
  }

  @Test
  void eachRowIsCountedUnderItsFirstFate() {
    trial.weight[0] = 0;
    trial.weight[1] = Double.NaN;
    Arrays.fill(trial.y, 0, 5, Double.NaN);
    Arrays.fill(trial.x1, 0, 9, Double.NaN);
    open(true, Double.NaN);
    send();
    Message counts = client.ask("census").messages("counts").get(0);
    assertArrayEquals(
        new double[] {1, 1, 3, 4, trial.y.length - 9},
        Stream.of("zero_weight", "weight", "outcome", "covariate", "used")
            .mapToDouble(fate -> StatUtils.sum(counts.numbers(fate)))
            .toArray());
  }

  @Test
  void aNegativeWeightIsAFailureNotAnException() {
    trial.weight[trial.weight.length - 1] = -1;
    open(true, Double.NaN);
    send();
    assertEquals("invalid_value", client.ask("census").text("failure"));
    assertFalse(client.engine.push(1));
    assertEquals("internal", client.reply().text("failure"));
  }

  @Test
  void groupsAreToldApartByEveryKeyAndSurviveGrowth() {
    GroupIndex index = new GroupIndex();
    double[] ones = new double[3000];
    Arrays.fill(ones, 1);
    double[] cluster = IntStream.range(0, 3000).mapToDouble(i -> i / 2 * 0.5).toArray();
    double[] subgroup =
        IntStream.range(0, 3000).mapToDouble(i -> i % 2 == 0 ? Double.NaN : 0).toArray();
    assertArrayEquals(MathArrays.natural(3000), index.find(ones, cluster, ones, ones, subgroup));
    subgroup[1] = -0.0;
    assertArrayEquals(MathArrays.natural(3000), index.find(ones, cluster, ones, ones, subgroup));
  }
}
