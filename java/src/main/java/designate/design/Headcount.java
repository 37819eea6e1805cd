package designate.design;

import designate.moments.Clusters;
import designate.numeric.Vectors;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/**
 * The persons, clusters and blocks that some comparisons use between them, each counted once.
 *
 * @param persons the persons
 * @param clusters the clusters
 * @param blocks the blocks
 */
public record Headcount(double persons, int clusters, int blocks) {
  /** Returns the first of some measures' counts that has the most persons. */
  public static Headcount largest(Stream<Headcount> byMeasure) {
    return byMeasure.reduce(of(List.of()), (most, own) -> own.persons > most.persons ? own : most);
  }

  /** Counts all of some clusters. */
  public static Headcount of(Clusters all) {
    return new Headcount(all.persons(), all.count(), all.blocks());
  }

  /** Counts over comparisons of one measure, listed sample by sample. */
  public static Headcount of(List<Comparison> comparisons) {
    if (comparisons.isEmpty()) {
      return new Headcount(0, 0, 0);
    }
    if (comparisons.size() == 1) {
      Comparison only = comparisons.get(0);
      return new Headcount(
          Vectors.sum(only.persons()), Vectors.sum(only.armCounts()), only.blocks().length);
    }
    // For each unit, the last sample in which it was counted, from 1.
    int[] counted = new int[comparisons.get(0).sample().roster().arm().length];
    BitSet blocks = new BitSet();
    double persons = 0;
    int clusters = 0;
    int samples = 0;
    int[] previous = null;
    for (Comparison comparison : comparisons) {
      int[] units = comparison.sample().units();
      double[] sizes = comparison.sample().moments().clusters().sizes();
      samples += units == previous ? 0 : 1;
      previous = units;
      for (int j : comparison.chosen()) {
        if (sizes[j] == 0) {
          continue;
        }
        clusters += counted[units[j]] == 0 ? 1 : 0;
        persons += counted[units[j]] == samples ? 0 : sizes[j];
        counted[units[j]] = samples;
      }
      for (int block : comparison.blocks()) {
        blocks.set(block);
      }
    }
    return new Headcount(persons, clusters, blocks.cardinality());
  }
}
