package designate.periods;

import designate.design.Comparison;
import designate.design.Sample;
import designate.estimate.Model;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.numeric.Vectors;
import designate.randomization.Allocation;
import designate.randomization.BlockedDraws;
import designate.randomization.Reassignments;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The assignments of sequences to clusters over which a test runs.
 *
 * @param sequences the sequences
 * @param count the number of assignments
 * @param exact whether they are all that could have been drawn
 * @param sequenceOfCluster for each assignment, each cluster's sequence
 * @param held for each block, the sequences that any assignment gives to its clusters
 * @param sameInBlocks whether every assignment gives each block all of those
 */
public record Permutations(
    Sequences sequences,
    int count,
    boolean exact,
    IntFunction<int[]> sequenceOfCluster,
    int[][] held,
    boolean sameInBlocks)
    implements Reassignments {
  /** Permutes the actual sequences within blocks: in every way, or in so many random ones. */
  public static Permutations of(Timeline timeline, int draws, long seed) {
    Sequences sequences = Sequences.of(timeline);
    // The clusters are numbered block by block, as an allocation lists them.
    Allocation allocation =
        new Allocation(countsByBlock(timeline, sequences, sequences.ofCluster()));
    boolean exact = allocation.possible() <= draws;
    return new Permutations(
        sequences,
        exact ? (int) allocation.possible() : draws,
        exact,
        index ->
            exact
                ? allocation.assignment(index)
                : allocation.assign(BlockedDraws.stream(seed, index)),
        heldByBlock(timeline, sequences, sequences.ofCluster()),
        true);
  }

  /**
   * Takes assignments that are listed one by one, such as those that a constrained design kept.
   *
   * @param listed the sequences of all the clusters, one assignment after another
   * @param exact whether this is the whole set, and not a sample of it
   */
  public static Permutations given(
      Timeline timeline, Sequences sequences, int[] listed, boolean exact) {
    int clusters = timeline.clusters();
    int[] withActual =
        IntStream.concat(Arrays.stream(sequences.ofCluster()), Arrays.stream(listed)).toArray();
    int[][] held = heldByBlock(timeline, sequences, withActual);
    IntFunction<int[]> all = i -> Arrays.copyOfRange(withActual, i * clusters, (i + 1) * clusters);
    int count = listed.length / clusters;
    boolean same =
        IntStream.rangeClosed(0, count)
            .allMatch(i -> Arrays.deepEquals(held, heldByBlock(timeline, sequences, all.apply(i))));
    return new Permutations(sequences, count, exact, index -> all.apply(index + 1), held, same);
  }

  @Override
  public int[] arms(int index) {
    return sequenceOfCluster.apply(index);
  }

  @Override
  public boolean pairwise() {
    return true;
  }

  @Override
  public boolean keepClusters(Comparison comparison) {
    return true;
  }

  private static int[][] countsByBlock(Timeline timeline, Sequences sequences, int[] listed) {
    int[] block = timeline.blockOfCluster();
    int[][] counts = new int[timeline.blocks()][sequences.conditions().length];
    for (int i = 0; i < listed.length; i++) {
      counts[block[i % block.length]][listed[i]]++;
    }
    return counts;
  }

  private static int[][] heldByBlock(Timeline timeline, Sequences sequences, int[] listed) {
    return Arrays.stream(countsByBlock(timeline, sequences, listed))
        .map(counts -> IntStream.range(0, counts.length).filter(s -> counts[s] > 0).toArray())
        .toArray(int[][]::new);
  }

  /**
   * Returns the units to test. Where clusters miss periods, or a block's sequences can change,
   * which strata hold both conditions depends on the assignment, so the test takes all in which the
   * block's sequences differ, and as the baseline the periods before any of them is treated. Its
   * slopes then use the variation within all the units.
   */
  Panel steadyPanel(PeriodEffect effect) {
    Panel actual = effect.panel();
    Timeline timeline = actual.timeline();
    Sample sample = effect.comparison().sample();
    boolean complete = sample.units().length == (long) timeline.clusters() * timeline.periods();
    if ((complete && sameInBlocks) || effect.model() == Model.MIXED) {
      return actual;
    }
    Clusters all = sample.moments().clusters();
    int[] strata =
        IntStream.range(0, all.blocks())
            .filter(s -> differ(timeline, sample.units()[all.start(s)]))
            .toArray();
    int[] chosen =
        Arrays.stream(strata).flatMap(s -> IntStream.range(all.start(s), all.end(s))).toArray();
    ClusterMoments moments =
        sample
            .moments()
            .select(
                chosen,
                Vectors.gather(all.countsByBlock(), strata),
                new double[0],
                sample.moments().pooled().within());
    int[] baselineEnds = Arrays.stream(held).mapToInt(this::firstTreated).toArray();
    int[] units = Vectors.gather(sample.units(), chosen);
    return Panel.withBaseline(timeline, sample, units, moments, baselineEnds, effect.options());
  }

  private boolean differ(Timeline timeline, int unit) {
    int[] own = held[timeline.block(unit)];
    int treated = Arrays.stream(own).map(s -> sequences.condition(s, timeline.period(unit))).sum();
    return treated > 0 && treated < own.length;
  }

  private int firstTreated(int[] own) {
    return Arrays.stream(own).map(s -> Sequences.start(sequences.conditions()[s])).min().orElse(0);
  }
}
