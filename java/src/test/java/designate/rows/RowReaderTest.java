package designate.rows;

import static designate.Checks.assertClose;
import static designate.Checks.assertProblem;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.SimulatedTrial;
import designate.design.Comparison;
import designate.design.Counts;
import designate.design.Needs;
import designate.design.Sample;
import designate.estimate.Assignment;
import designate.inference.Analysis;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.ClusterProducts;
import designate.moments.Estimand;
import designate.moments.Problem;
import designate.variance.SeType;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class RowReaderTest {
  private static final int LEVELS = 9;

  private final SimulatedTrial trial = new SimulatedTrial(SimulatedTrial.LARGE_BLOCKS, 1);
  private final double[] level = trial.column(i -> i % LEVELS + 1);
  // Cluster, block, arm, weight, outcome, x1 and a category. The covariates are the category's
  // later levels, x1, and x1 where the category is 2.
  private final double[][] inputs = {
    trial.column(i -> trial.cluster[i]),
    trial.column(i -> trial.blockOf[trial.cluster[i]]),
    trial.column(trial::arm),
    trial.weight,
    trial.y,
    trial.x1,
    level
  };
  private int passes;

  private RowLayout layout() {
    return new RowLayout(
        inputs.length,
        new int[] {0, 1, 2, -1},
        3,
        -1,
        -1,
        -1,
        new int[] {5, 6},
        new int[][] {{4}},
        new CovariateColumns(
            new int[] {1, 2, 3, 4, 5, 6, 7, 8, 9, 11},
            new int[] {6, 6, 6, 6, 6, 6, 6, 6, 5, 5, 6},
            new int[] {2, 3, 4, 5, 6, 7, 8, 9, 0, 0, 2}));
  }

  private RowReader read(Estimand estimand, ClusterProducts.Powers powers) {
    Needs needs = new Needs(false, estimand, false, powers, false, Options.defaults());
    RowFeed feed = new RowFeed(layout(), needs, trial.y.length, false, 2);
    do {
      for (int from = 0; from < trial.y.length; from += 50) {
        int to = Math.min(from + 50, trial.y.length);
        for (int input = 0; input < inputs.length; input++) {
          feed.column(input, Arrays.copyOfRange(inputs[input], from, to));
        }
        feed.push(to - from);
      }
      passes++;
    } while (feed.advance(0));
    return feed.reader();
  }

  @ParameterizedTest
  @EnumSource(names = {"INDIVIDUAL", "CLUSTER"})
  void rangesGiveTheMomentsOfTheRows(Estimand estimand) {
    Sample sample = read(estimand, ClusterProducts.Powers.ALL).samples().get(0);
    assertEquals(3, passes);
    double[] scales = estimand.scales(trial.moments(0, trial.y).clusters());
    Arrays.setAll(trial.weight, i -> trial.weight[i] * scales[trial.cluster[i]]);
    double[][] columns = new double[LEVELS + 2][];
    Arrays.setAll(columns, c -> trial.column(i -> level[i] == c + 2 ? 1 : 0));
    columns[LEVELS - 1] = trial.x1;
    columns[LEVELS] = trial.column(i -> level[i] == 2 ? trial.x1[i] : 0);
    columns[LEVELS + 1] = trial.y;
    ClusterMoments direct = trial.moments(LEVELS + 1, columns);
    Options options = Options.defaults().with(SeType.CR2);
    assertClose(
        new Analysis(direct, new Assignment(direct.clusters(), trial.treated), options).estimate(),
        new Comparison(sample, 1, 0).analyse(options).estimate());
  }

  // Reads so many copies of each row, as whole columns, a range at a time.
  private ClusterMoments readCopies(int copies, int threads) {
    int rows = trial.y.length;
    Needs needs = new Needs(false, Estimand.INDIVIDUAL, false, null, false, Options.defaults());
    RowFeed feed = new RowFeed(layout(), needs, copies * rows, true, threads);
    for (int input = 0; input < inputs.length; input++) {
      double[] column = inputs[input];
      feed.column(
          input, IntStream.range(0, copies * rows).mapToDouble(i -> column[i % rows]).toArray());
    }
    while (feed.advance(0)) {
      passes++;
    }
    return feed.reader().samples().get(0).moments().pooled();
  }

  @Test
  void twoJobsGiveTheMomentsOfOneOnAnyNumberOfThreads() {
    int copies = 30_000 / trial.y.length;
    ClusterMoments once = readCopies(1, 1);
    ClusterMoments shared = readCopies(copies, 2);
    assertTrue(passes > 10, "the reading stopped and went on");
    assertArrayEquals(MathArrays.scale(copies, once.within()[0]), shared.within()[0], 1e-7);
    for (int c = 0; c < once.columns(); c++) {
      assertArrayEquals(once.means()[c], shared.means()[c], 1e-11);
    }
    ClusterMoments alone = readCopies(copies, 1);
    assertArrayEquals(shared.within(), alone.within());
    assertArrayEquals(shared.means(), alone.means());
  }

  @Test
  void eachRowIsCountedUnderItsFirstFate() {
    Arrays.fill(trial.y, 0, 3, Double.NaN);
    Arrays.fill(trial.weight, 2, 5, 0);
    trial.weight[5] = Double.NaN;
    Arrays.fill(trial.x1, 0, 10, Double.NaN);
    Counts counts = read(Estimand.INDIVIDUAL, null).design().census().counts().get(0);
    assertArrayEquals(
        new double[] {trial.y.length - 10, 3, 2, 1, 4},
        Arrays.stream(counts.persons()).mapToDouble(StatUtils::sum).toArray());
    assertEquals(2, passes);
  }

  @Test
  void aNegativeWeightIsRefused() {
    trial.weight[trial.weight.length - 1] = -1;
    assertProblem(Problem.INVALID_VALUE, () -> read(Estimand.INDIVIDUAL, null));
  }

  @Test
  void aProfileHasTheRangeAndSeesOrderAndSignButNotHowRowsArrive() {
    double[] values = {3, Double.NaN, -1, 8};
    Profile whole = new Profile();
    assertTrue(whole.add(values));
    assertArrayEquals(new double[] {-1, 8}, new double[] {whole.low(), whole.high()});
    Profile pieces = new Profile();
    pieces.add(Arrays.copyOf(values, 2));
    assertFalse(pieces.add(Arrays.copyOfRange(values, 2, 4)));
    assertEquals(whole.fingerprint(), pieces.fingerprint());
    for (double[] changed : new double[][] {{8, Double.NaN, -1, 3}, {-3, Double.NaN, -1, -8}}) {
      Profile other = new Profile();
      other.add(changed);
      assertTrue(other.fingerprint() != whole.fingerprint());
    }
  }

  @Test
  void groupsAreToldApartByEveryKeyAndSurviveGrowth() {
    GroupIndex index = new GroupIndex();
    double[] cluster = IntStream.range(0, 6000).mapToDouble(i -> i / 4 * 0.5).toArray();
    double[] subgroups = {Double.NaN, 0, 65536, 1};
    double[] subgroup = IntStream.range(0, 6000).mapToDouble(i -> subgroups[i % 4]).toArray();
    for (double zero : new double[] {0.0, -0.0}) {
      subgroup[1] = zero;
      assertArrayEquals(
          MathArrays.natural(6000), find(index, new int[] {0, -1, -1, 1}, cluster, subgroup));
    }
  }

  private static int[] find(GroupIndex index, int[] keys, double[]... values) {
    Columns columns = new Columns(values.length);
    for (int input = 0; input < values.length; input++) {
      columns.set(input, values[input]);
      columns.inspect(input, new Profile());
    }
    int[] groups = new int[values[0].length];
    index.find(
        new RowRange(columns, 0, 0, groups.length, values.length, new Buffers()), keys, -1, groups);
    return groups;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 1024, 7919, -3})
  void groupsAreNumberedAsAMapWouldNumberThem(int spacing) {
    Random random = new Random(spacing);
    // Clusters recur in several blocks, and with a spacing of 1024 their low bits are all alike.
    int[] bounds = {3000, 6, 2, 3};
    double[][] keys = new double[bounds.length][40_000];
    Map<List<Double>, Integer> numbers = new HashMap<>();
    int[] expected = new int[keys[0].length];
    for (int i = 0; i < expected.length; i++) {
      for (int k = 0; k < bounds.length; k++) {
        keys[k][i] = random.nextInt(bounds[k]) * (k < 2 ? spacing : 1);
        keys[k][i] = random.nextInt(500) == 0 ? Double.NaN : keys[k][i];
      }
      List<Double> key = List.of(keys[0][i], keys[1][i], keys[2][i], keys[3][i]);
      numbers.putIfAbsent(key, numbers.size());
      expected[i] = numbers.get(key);
    }
    GroupIndex index = new GroupIndex();
    assertArrayEquals(expected, find(index, new int[] {0, 1, 2, 3}, keys));
    assertArrayEquals(expected, find(index, new int[] {0, 1, 2, 3}, keys));
  }
}
