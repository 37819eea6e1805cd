package designate.bridge;

import static designate.Checks.assertClose;
import static designate.bridge.ByHand.mean;
import static designate.bridge.Client.message;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.LeastSquares;
import designate.design.Fate;
import designate.design.Persons;
import designate.design.Persons.Person;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Planning values from a balanced trial, for which the analysis of variance is exact. */
class EarlierTrialRequestsTest {
  private static final int CLUSTERS = 24;
  private static final int SIZE = 5;

  private final Persons persons = balanced();

  // Four blocks, each with three clusters in each arm. The covariate describes clusters.
  private static Persons balanced() {
    Random random = new Random(13);
    List<Person> all = new ArrayList<>();
    for (int j = 0; j < CLUSTERS; j++) {
      int block = j / 6;
      double x = random.nextGaussian();
      double level = block * (1 + 2 * (j % 2)) + 2 * x + random.nextGaussian();
      for (int i = 0; i < SIZE; i++) {
        all.add(new Person(j, block, j % 2, 0, Fate.USED, 1, x, level + random.nextGaussian()));
      }
    }
    return new Persons(all);
  }

  private double clusterMean(Person person) {
    return mean(persons.where(p -> p.cluster() == person.cluster()));
  }

  private double within() {
    return persons.sum(p -> Math.pow(p.y() - clusterMean(p), 2)) / (CLUSTERS * (SIZE - 1));
  }

  // The variance between clusters that is left by the arms, the blocks and some other columns.
  private double between(int blocks, double[]... others) {
    List<double[]> columns = new ArrayList<>(List.of(others));
    columns.add(persons.column(Person::arm));
    IntStream.range(0, blocks)
        .forEach(b -> columns.add(persons.column(p -> b == 0 || p.block() == b ? 1 : 0)));
    double[] residuals =
        new LeastSquares(columns, persons.column(Person::weight))
            .residualMaker()
            .operate(persons.column(this::clusterMean));
    return (StatUtils.sumSq(residuals) / (CLUSTERS - columns.size()) - within()) / SIZE;
  }

  private static Message earlier(Frame frame, boolean blocked) {
    return frame.fit().ask("plan", "question", "earlier_trial", "blocked", blocked);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void theIccAndTheErrorAreThoseOfTheAnalysisOfVariance(int blocks) {
    Message reply = earlier(Frame.of(persons), blocks > 1);
    double between = between(blocks);
    assertClose(between / (between + within()), reply.message("values").number("icc"));
    assertClose(Math.sqrt(between + within()), reply.message("values").number("sd"));
    assertClose(SIZE, reply.message("values").number("size"));
    assertClose(
        Math.sqrt(4 * (between + within() / SIZE) / CLUSTERS), reply.number("implied_error"));
    assertFalse(reply.flag("weights_change_size"));
  }

  @Test
  void aCovariateOfClustersExplainsOnlyVarianceBetweenThem() {
    Message values = earlier(Frame.of(persons).covariate(Person::x), true).message("values");
    assertClose(
        1 - between(4, persons.column(Person::x)) / between(4), values.number("r2_between"));
    assertClose(0, values.number("r2_within"));
    assertClose(1, values.number("covariate_icc"));
  }

  @Test
  void theSpreadOfTheBlocksEffectsIsNotCountedAmongClusters() {
    Message reply = earlier(Frame.of(persons).with("se_type", "blocks"), true);
    double spread = reply.message("effect_spread").number("difference");
    assertTrue(spread > 0);
    // Each of the 3 df of the interaction adds 6 / 4 of the spread's square, out of 19 df in all.
    double between = between(4) - 3 * 1.5 * spread * spread / 19;
    assertClose(between / (between + within()), reply.message("values").number("icc"));
  }

  @Test
  void smallBlocksKeepTheirSizeAndLargeOnesTheirNumber() {
    Client client = new Client();
    Message request = message("question", "earlier_layout", "treated", 0.5);
    Message pairs = client.answer("plan", request.put("clusters_per_block", new int[] {2, 2, 3}));
    assertEquals(2, pairs.integer("block_size"));
    assertEquals(6, pairs.integer("clusters"));
    request.put("clusters_per_block", new int[] {8, 8, 12});
    assertEquals(0, client.answer("plan", request).integer("block_size"));
    assertEquals(24, client.answer("plan", request.put("by_block", true)).integer("clusters"));
    assertEquals(
        "no_whole_split", client.answer("plan", request.put("treated", 0.123)).text("refusal"));
  }
}
