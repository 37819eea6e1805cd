package designate.trial;

import designate.design.Comparison;
import designate.design.Effect;
import designate.design.Headcount;
import designate.design.Sample;
import designate.inference.Estimate;
import designate.inference.Options;
import designate.randomization.Exchanges;
import designate.randomization.FamilyTest;
import designate.randomization.GivenSet;
import java.util.List;

/**
 * A trial of one period.
 *
 * @param options how it is analysed
 */
record ParallelTrial(Options options) implements Trial {
  @Override
  public Comparison compare(Sample sample, int arm, int control) {
    return new Comparison(sample, arm, control);
  }

  @Override
  public Outline outline(Comparison comparison) {
    Sample.Totals totals = comparison.sample().totals();
    return new Outline(
        comparison.blocks(),
        comparison.lackingBlocks(),
        new int[0],
        comparison.armCounts(),
        comparison.armCounts(),
        comparison.persons(),
        Outline.byArm(totals.events(), comparison::armTotals),
        Outline.byArm(totals.exposures(), comparison::armTotals));
  }

  @Override
  public Headcount headcount(List<Comparison> comparisons) {
    return Headcount.of(comparisons);
  }

  @Override
  public Effect estimate(Comparison comparison) {
    return Effect.of(comparison, options);
  }

  @Override
  public Estimate estimateMean(Comparison comparison) {
    return comparison.analyse(options).estimate();
  }

  @Override
  public FamilyTest test(List<Comparison> family, double tau, Drawn drawn) {
    return new FamilyTest(
        family, options, new Exchanges(family.get(0), drawn.shared(), drawn.count(), drawn.seed()));
  }

  @Override
  public FamilyTest test(List<Comparison> family, double tau, Listed listed) {
    return new FamilyTest(
        family, options, new GivenSet(family.get(0), listed.arms(), listed.exact()));
  }
}
