package designate.outcomes;

import designate.design.ArmWeights;
import designate.design.Roster;
import designate.design.Sample;
import designate.inference.Options;
import designate.moments.Clusters;
import designate.moments.Estimand;
import designate.moments.HajekWeights;
import designate.numeric.Vectors;
import java.util.function.IntToDoubleFunction;
import org.apache.commons.math3.util.MathArrays;

/**
 * Everyone who was assigned in one subgroup and has weight, with their values of one outcome.
 *
 * @param unit each person's cluster, by its number in the roster
 * @param weight each one's positive weight
 * @param outcome each one's outcome, or NaN if it was lost
 * @param weightless the further persons who have neither an outcome nor a weight
 */
public record Responses(int[] unit, double[] weight, double[] outcome, int weightless) {
  /** Returns the sample of all these persons, whose outcome is having responded. */
  public Sample sample(Roster roster, Estimand estimand) {
    int count = roster.arm().length;
    double[] weights = totals(count, i -> weight[i]);
    double[] rates =
        MathArrays.ebeDivide(totals(count, i -> responded(i) ? weight[i] : 0), weights);
    double[] persons = totals(count, i -> 1);
    HajekWeights.Finding finding = HajekWeights.Finding.NOTHING;
    if (ArmWeights.setGroupsAgainstPersons(roster, persons)) {
      finding = HajekWeights.Finding.GROUPS_AGAINST_PERSONS;
    } else if (ArmWeights.matter(roster, estimand)) {
      ArmWeights found = new ArmWeights(roster, weights, persons, persons);
      finding = found.finding(Options.defaults());
      if (finding == HajekWeights.Finding.PROBABILITIES_REMOVED) {
        weights = Vectors.product(weights, found.shares());
      }
    }
    Sample rough = Sample.ofMeans(roster, weights, rates, estimand);
    Clusters clusters = rough.moments().clusters();
    return rough.withClusters(
        new Clusters(
                clusters.countsByBlock(),
                Vectors.gather(persons, rough.units()),
                clusters.weights())
            .with(new HajekWeights(new double[0], finding)));
  }

  boolean responded(int person) {
    return !Double.isNaN(outcome[person]);
  }

  /** Sums a figure for each person over each of the roster's units. */
  double[] totals(int units, IntToDoubleFunction figure) {
    double[] totals = new double[units];
    for (int i = 0; i < unit.length; i++) {
      totals[unit[i]] += figure.applyAsDouble(i);
    }
    return totals;
  }
}
