package designate.trial;

import designate.design.Comparison;
import designate.design.Effect;
import designate.design.Headcount;
import designate.design.Sample;
import designate.inference.Estimate;
import designate.inference.Options;
import designate.randomization.FamilyTest;
import java.util.List;

/** A trial's design with the options of its analysis: a parallel trial, or one over time. */
public interface Trial {
  /**
   * Assignments to be drawn at random, or all listed if there are no more than so many.
   *
   * @param count how many
   * @param seed the seed
   * @param shared see {@link Exchanges}
   */
  record Drawn(int count, long seed, boolean shared) {}

  /**
   * Assignments that are given one by one, such as those that a constrained design kept.
   *
   * @param arms the arms or the sequences of all the clusters, one assignment after another
   * @param exact whether this is the whole set, and not a sample of it
   * @param conditions over time, each period's condition, one sequence after another
   * @param actual over time, each cluster's actual sequence
   */
  record Listed(int[] arms, boolean exact, int[] conditions, int[] actual) {}

  /** Returns a trial in which each cluster has one arm and one outcome. */
  static Trial parallel(Options options) {
    return new ParallelTrial(options);
  }

  /**
   * Takes two arms of a sample.
   *
   * @throws DesignException if they never meet
   */
  Comparison compare(Sample sample, int arm, int control);

  /** Returns what the estimate of a comparison rests on. */
  Outline outline(Comparison comparison);

  /** Counts what the comparisons of one outcome use between them, listed sample by sample. */
  Headcount headcount(List<Comparison> comparisons);

  /**
   * Estimates a comparison's average effect.
   *
   * @throws DesignException if the design or the options rule it out
   */
  Effect estimate(Comparison comparison);

  /** Does the same for any column of a sample, which has moments but no counts of events. */
  default Estimate estimateMean(Comparison comparison) {
    return estimate(comparison).estimate();
  }

  /** Prepares the randomization tests of an effect tau, for comparisons of the same two arms. */
  FamilyTest test(List<Comparison> family, double tau, Drawn assignments);

  /** Does the same over given assignments. */
  FamilyTest test(List<Comparison> family, double tau, Listed assignments);
}
