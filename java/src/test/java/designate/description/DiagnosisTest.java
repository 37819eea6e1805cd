package designate.description;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.design.Comparison;
import designate.design.Fate;
import designate.design.Persons;
import designate.design.Sample;
import designate.inference.Estimate;
import designate.inference.Options;
import designate.moments.Estimand;
import org.junit.jupiter.api.Test;

class DiagnosisTest {
  private final Persons persons =
      Persons.simulated(new int[][] {{40, 40}}, 2).where(p -> p.subgroup() == 0);

  private static Diagnosis diagnose(Persons some, Estimate reported) {
    Sample sample = some.samples(Estimand.INDIVIDUAL, false, true).get(0);
    return Diagnosis.of(new Comparison(sample, 1, 0), Options.defaults(), reported);
  }

  private void assertRaises(Diagnosis.Concern concern, Persons changed, Estimate reported) {
    assertFalse(diagnose(persons, new Estimate(1, 1, 10)).concerns().contains(concern));
    assertTrue(diagnose(changed, reported).concerns().contains(concern), concern.name());
  }

  @Test
  void eachFlawRaisesItsConcern() {
    Estimate usual = new Estimate(1, 1, 10);
    Persons unbalanced = persons.map(p -> p.withX(p.x() + 3 * p.arm()));
    assertRaises(Diagnosis.Concern.IMBALANCE, unbalanced, usual);
    assertRaises(Diagnosis.Concern.COLLINEARITY, unbalanced, usual);
    assertRaises(
        Diagnosis.Concern.ATTRITION,
        persons.map(p -> p.cluster() > 90 ? p.with(Fate.NO_OUTCOME) : p),
        usual);
    assertRaises(
        Diagnosis.Concern.INFLUENCE, persons.map(p -> p.cluster() == 90 ? p.withY(99) : p), usual);
    assertRaises(
        Diagnosis.Concern.UNEVEN_WEIGHTS,
        persons.map(p -> p.cluster() == 90 ? p.withWeight(200) : p),
        usual);
    assertRaises(Diagnosis.Concern.RATIO_BIAS, persons, new Estimate(1, 1e-9, 10));
    assertRaises(Diagnosis.Concern.FEW_DF, persons, new Estimate(1, 1, 9.9));
    assertRaises(Diagnosis.Concern.EXACT_FIT, persons, new Estimate(1, 0, 10));
  }

  @Test
  void anExactFitHasNoInfluence() {
    Diagnosis exact = diagnose(persons.map(p -> p.withY(p.x())), new Estimate(0, 0, 10));
    assertArrayEquals(new double[80], exact.influence().shifts());
    assertEquals(Double.NaN, exact.relativeBias());
  }
}
