package designate.trial;

import designate.design.Comparison;
import designate.design.Headcount;
import designate.design.Sample;
import designate.estimate.Model;
import designate.inference.Options;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.periods.Panel;
import designate.periods.PanelCounts;
import designate.periods.PeriodEffect;
import designate.periods.Permutations;
import designate.periods.SequenceRefits;
import designate.periods.Sequences;
import designate.periods.Timeline;
import designate.randomization.FamilyTest;
import designate.randomization.Refits;
import designate.variance.SeType;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A trial whose clusters are assigned to sequences of two conditions. */
public final class TrialOverTime implements Trial {
  private final Timeline timeline;
  private final Options options;
  private final Map<Comparison, Panel> panels = new HashMap<>();

  /**
   * Takes a timeline.
   *
   * @throws DesignException if the options name a method that only a parallel trial has
   */
  public TrialOverTime(Timeline timeline, Options options) {
    DesignException.throwIf(
        options.model().equals(Optional.of(Model.HAJEK))
            || options.seType().orElse(SeType.CALIBRATED) != SeType.CALIBRATED,
        Problem.NOT_FOR_PERIODS);
    this.timeline = timeline;
    this.options = options;
  }

  /** Takes the two conditions of a sample, which are the only arms that it can have. */
  public Comparison compare(Sample sample) {
    return timeline.compare(sample);
  }

  @Override
  public Comparison compare(Sample sample, int arm, int control) {
    return compare(sample);
  }

  /** Returns the units that the options take from a comparison. */
  public Panel panel(Comparison comparison) {
    return panels.computeIfAbsent(comparison, own -> Panel.of(timeline, own, options));
  }

  @Override
  public Outline outline(Comparison comparison) {
    Panel panel = panel(comparison);
    PanelCounts counts = PanelCounts.of(panel);
    Sample.Totals totals = comparison.sample().totals();
    return new Outline(
        panel.strataInRoster(),
        panel.inOtherBlocks(comparison.lackingBlocks()),
        panel.periods(),
        counts.clusters(),
        counts.units(),
        counts.persons(),
        Outline.byArm(totals.events(), panel::totals),
        Outline.byArm(totals.exposures(), panel::totals));
  }

  @Override
  public Headcount headcount(List<Comparison> comparisons) {
    return PanelCounts.headcount(comparisons.stream().map(this::panel).toList());
  }

  @Override
  public PeriodEffect estimate(Comparison comparison) {
    return PeriodEffect.of(panel(comparison), options);
  }

  @Override
  public FamilyTest test(List<Comparison> family, double tau, Drawn drawn) {
    return test(family, tau, Permutations.of(timeline, drawn.count(), drawn.seed()));
  }

  @Override
  public FamilyTest test(List<Comparison> family, double tau, Listed listed) {
    int periods = timeline.periods();
    int[] flat = listed.conditions();
    int[][] conditions = new int[flat.length / periods][];
    Arrays.setAll(conditions, s -> Arrays.copyOfRange(flat, s * periods, (s + 1) * periods));
    Sequences sequences = new Sequences(conditions, listed.actual(), 0);
    return test(
        family, tau, Permutations.given(timeline, sequences, listed.arms(), listed.exact()));
  }

  private FamilyTest test(List<Comparison> family, double tau, Permutations permutations) {
    return new FamilyTest(
        family.stream()
            .<Refits>map(own -> new SequenceRefits(estimate(own), tau, permutations))
            .toList(),
        permutations);
  }
}
