package designate.rows;

import designate.design.Census;
import designate.design.Design;
import designate.design.Fate;
import designate.design.Sample;
import designate.design.SamplePlan;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.numeric.Vectors;
import designate.outcomes.Responses;
import designate.pseudo.OrderedRows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Each row's group, weight, outcomes and any predictors, for what the moments cannot give. */
final class KeptRows {
  private final int[] groups;
  private final double[] weights;
  private final double[][] outcomes;
  private final byte[][] endings;
  private final byte[] fates;
  private final @Nullable CovariateColumns recipe;
  private final double[][] predictors;

  /** A measure with a second outcome is a time, and that outcome is the code of its ending. */
  KeptRows(int rows, int measures, @Nullable CovariateColumns recipe) {
    groups = new int[rows];
    weights = new double[rows];
    outcomes = new double[measures][rows];
    endings = new byte[measures][rows];
    fates = new byte[rows];
    this.recipe = recipe;
    predictors = new double[recipe == null ? 0 : recipe.count()][rows];
  }

  void add(Rows rows, RowLayout layout) {
    int first = rows.range().first();
    int count = rows.range().rows();
    System.arraycopy(rows.groups(), 0, groups, first, count);
    System.arraycopy(rows.weights(), 0, weights, first, count);
    System.arraycopy(rows.sharedFates(), 0, fates, first, count);
    for (int measure = 0; measure < outcomes.length; measure++) {
      System.arraycopy(rows.given(measure, 0), 0, outcomes[measure], first, count);
      Arrays.fill(endings[measure], first, first + count, OrderedRows.EVENT);
      double[] codes =
          layout.measures()[measure].length > 1 ? rows.given(measure, 1) : new double[0];
      for (int i = 0; i < codes.length; i++) {
        endings[measure][first + i] = (byte) codes[i];
        outcomes[measure][first + i] += Double.isNaN(codes[i]) ? Double.NaN : 0;
      }
    }
    for (int c = 0; recipe != null && c < predictors.length; c++) {
      System.arraycopy(recipe.of(rows.range(), new int[] {c})[0], 0, predictors[c], first, count);
    }
  }

  int[] groups() {
    return groups;
  }

  double[] weights() {
    return weights;
  }

  /** Returns a measure's outcome in every row, with NaN where it is lost. */
  double[] outcomes(int measure) {
    return outcomes[measure];
  }

  double[][] predictors() {
    return predictors;
  }

  /** Returns what becomes of a row, whether or not it has an outcome. */
  boolean has(Fate fate, int row) {
    return groups[row] >= 0 && fates[row] == fate.code();
  }

  /** Returns each row's cluster in a plan, or -1 if the row is unusable or is not wanted. */
  int[] clusters(SamplePlan plan, IntPredicate wanted) {
    int[] clusterOfGroup = plan.clustersByGroup();
    int[] clusters = new int[groups.length];
    Arrays.setAll(
        clusters, i -> has(Fate.USED, i) && wanted.test(i) ? clusterOfGroup[groups[i]] : -1);
    return clusters;
  }

  /**
   * Returns a plan's samples with no outcome yet, which is enough to give each cluster its share.
   */
  List<Sample> weighed(SamplePlan plan, int[] clusterOfRow) {
    int count = plan.groups().length;
    double[] totals = new double[count];
    for (int i = 0; i < clusterOfRow.length; i++) {
      if (clusterOfRow[i] >= 0) {
        totals[clusterOfRow[i]] += weights[i];
      }
    }
    double[] none = new double[count];
    return plan.samples(
        new ClusterMoments(
            new Clusters(new int[] {count}, totals, Vectors.product(totals, plan.scales())),
            0,
            new double[1],
            new double[][] {none},
            new double[plan.sliceFirsts().length][1],
            none,
            null));
  }

  /** Splits some rows of a measure among its samples, whose clusters are the plan's, in order. */
  List<UsedRows> used(int measure, int[] clusterOfRow, List<Sample> samples) {
    List<int[]> members =
        samples.stream().map(sample -> sample.moments().clusters().members()).toList();
    int[] inSample = members.stream().flatMapToInt(Arrays::stream).toArray();
    int[] sampleOf =
        IntStream.range(0, members.size())
            .flatMap(s -> Arrays.stream(members.get(s)).map(j -> s))
            .toArray();
    List<IntStream.Builder> rows =
        Stream.generate(IntStream::builder).limit(samples.size()).toList();
    for (int i = 0; i < clusterOfRow.length; i++) {
      if (clusterOfRow[i] >= 0) {
        rows.get(sampleOf[clusterOfRow[i]]).add(i);
      }
    }
    List<UsedRows> used = new ArrayList<>();
    for (int s = 0; s < samples.size(); s++) {
      int[] places = rows.get(s).build().toArray();
      used.add(
          new UsedRows(
              samples.get(s).units().length,
              places,
              Vectors.gather(inSample, Vectors.gather(clusterOfRow, places)),
              Vectors.gather(weights, places),
              Vectors.gather(outcomes[measure], places),
              UsedRows.gather(endings[measure], places)));
    }
    return used;
  }

  /** Returns the rows that the design places, by measure and then by subgroup. */
  List<Responses> responses(Design design) {
    List<IntStream.Builder> members =
        Stream.generate(IntStream::builder).limit(design.ids(Census.Key.SUBGROUP).length).toList();
    for (int i = 0; i < groups.length; i++) {
      if (groups[i] >= 0 && design.subgroup(groups[i]) >= 0) {
        members.get(design.subgroup(groups[i])).add(i);
      }
    }
    Responses[] responses = new Responses[outcomes.length * members.size()];
    for (int s = 0; s < members.size(); s++) {
      int[] all = members.get(s).build().toArray();
      int[] own = Arrays.stream(all).filter(i -> weights[i] > 0).toArray();
      int[] units = Arrays.stream(own).map(i -> design.unit(groups[i])).toArray();
      double[] positive = Vectors.gather(weights, own);
      for (int measure = 0; measure < outcomes.length; measure++) {
        double[] values = outcomes[measure];
        long weightless =
            Arrays.stream(all).filter(i -> !(weights[i] > 0) && Double.isNaN(values[i])).count();
        responses[measure * members.size() + s] =
            new Responses(units, positive, Vectors.gather(values, own), (int) weightless);
      }
    }
    return List.of(responses);
  }
}
