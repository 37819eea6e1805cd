package designate.bridge;

import static designate.Checks.assertAllClose;
import static designate.Checks.assertClose;
import static designate.bridge.ByHand.blockedDifference;
import static designate.bridge.ByHand.inArm;
import static designate.bridge.ByHand.mean;
import static designate.bridge.Client.message;
import static designate.bridge.Client.options;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import designate.design.Fate;
import designate.design.Persons;
import designate.design.Persons.Person;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A stepped wedge of nine clusters and four periods, from its rows to each request about it. */
class PeriodRequestsTest {
  private static final int CLUSTERS = 9;
  private static final int SIZE = 4;
  private static final int[] ACTUAL = {0, 1, 2, 0, 1, 2, 0, 1, 2};

  private final Persons persons = wedge(ACTUAL);

  // A person's block is the period. The outcomes do not depend on the sequences.
  private static Persons wedge(int[] sequences) {
    Random random = new Random(8);
    List<Person> all = new ArrayList<>();
    for (int j = 0; j < CLUSTERS; j++) {
      double level = random.nextGaussian();
      for (int i = 0; i < 4 * SIZE; i++) {
        int period = i % 4;
        double y = level + period + Math.sin(j * period) + random.nextGaussian();
        all.add(new Person(j, period, period > sequences[j] ? 1 : 0, 0, Fate.USED, 1, 0, y));
      }
    }
    return new Persons(all);
  }

  private static Message timeline(Frame frame) {
    int[] none = {};
    Message calendar =
        message("times", new int[] {1, 2, 3, 4})
            .put("places", MathArrays.natural(4))
            .put("unit", none)
            .put("place", none)
            .put("condition", none);
    return frame.client.answer(
        "timeline",
        message("calendar", calendar, "treated", 1)
            .put("block", new int[4])
            .put("period", MathArrays.natural(4))
            .put("nest", false));
  }

  private static Frame frame(Persons persons, boolean baseline) {
    Frame frame = Frame.of(persons).with("baseline", baseline);
    frame.needs.put("nest", true).put("over_time", true);
    return frame;
  }

  private static Fit fit(Frame frame) {
    Message design = frame.design();
    design.message("roster").put("timeline", timeline(frame).message("timeline"));
    frame.finish.put("roster", design.message("roster")).put("has_baseline", true);
    return frame.fit(design);
  }

  private static Fit fit(Persons persons) {
    return fit(frame(persons, false));
  }

  private static Persons compared(Persons persons) {
    return persons.where(p -> p.block() == 1 || p.block() == 2);
  }

  @Test
  void theTimelineFindsTheSequences() {
    Frame frame = frame(persons, false);
    frame.design();
    Message reply = timeline(frame);
    Message sequences = reply.message("sequences");
    assertEquals("stepped_wedge", sequences.text("layout"));
    assertArrayEquals(
        new double[][] {{0, 1, 1, 1}, {0, 0, 1, 1}, {0, 0, 0, 1}}, sequences.vectors("conditions"));
    assertArrayEquals(ACTUAL, sequences.integers("of_cluster"));
    assertArrayEquals(new int[] {3, 3, 3}, sequences.integers("sizes"));
    assertEquals(3 * (6 + 3 + 1), StatUtils.sum(reply.message("timeline").numbers("duration")));
  }

  @Test
  void theEffectPoolsThePeriodsThatHoldBothConditions() {
    Fit fit = fit(persons);
    assertClose(blockedDifference(compared(persons)), fit.estimate(0).value());
    assertArrayEquals(
        new int[] {1, 2}, fit.reply().messages("outlines").get(0).integers("periods"));
    assertEquals(2 * CLUSTERS * SIZE, fit.reply().message("headcount").integer("nobs"));
    assertClose(1, StatUtils.sum(fit.detail(0).numbers("duration_weights")));
    fit.assertSurvivesSaving();
  }

  @Test
  void aRiskRatioComparesThePeriodsMeanRisks() {
    Persons binary = persons.map(p -> p.withY(p.y() > 2 ? 1 : 0));
    Fit fit = fit(frame(binary, false).with("scale", "ratio"));
    double[] risks = new double[2];
    Arrays.setAll(
        risks,
        arm ->
            mean(inArm(binary, arm).where(p -> p.block() == 1))
                + mean(inArm(binary, arm).where(p -> p.block() == 2)));
    assertClose(Math.log(risks[1] / risks[0]), fit.estimate(0).value());
    assertEquals(
        inArm(compared(binary), 0).sum(Person::y),
        fit.reply().messages("outlines").get(0).number("events"));
  }

  @Test
  void aClusterWithoutABaselineIsReported() {
    Fit fit = fit(frame(persons.where(p -> p.cluster() > 0 || p.block() > 0), true));
    assertEquals(1, fit.detail(0).integer("without_baseline"));
    assertEquals(List.of("no_baseline"), Client.kinds(fit.reply().items("design_notices").get(0)));
  }

  @Test
  void eachPeriodsEffectIsItsOwnDifference() {
    Message reply = fit(persons).ask("effects_over_time", "by", "period");
    assertArrayEquals(new int[] {1, 2}, reply.integers("levels"));
    double first = blockedDifference(persons.where(p -> p.block() == 1));
    double second = blockedDifference(persons.where(p -> p.block() == 2));
    assertAllClose(
        new double[] {first, second, (first + second) / 2},
        reply.message("table").numbers("estimate"));
    assertEquals(3, reply.integer("treated_clusters"));
  }

  @Test
  void anEffectThatGrowsWithDurationIsRecovered() {
    Persons growing =
        persons.map(
            p -> p.withY(p.y() + p.arm() * Math.pow(p.block() - ACTUAL[(int) p.cluster()], 2)));
    double[] before =
        fit(persons)
            .ask("effects_over_time", "by", "duration")
            .message("table")
            .numbers("estimate");
    double[] after =
        fit(growing)
            .ask("effects_over_time", "by", "duration")
            .message("table")
            .numbers("estimate");
    assertClose(1, after[0] - before[0]);
    assertClose(4, after[1] - before[1]);
  }

  @Test
  void theTableHasEachCellsMeanAndLosses() {
    Persons some = persons.map(p -> p.cluster() == 0 && p.block() == 1 ? p.withY(Double.NaN) : p);
    Message table = fit(some).ask("period_table");
    Message cells = table.message("cells");
    assertEquals(12, cells.numbers("mean").length);
    for (int c = 0; c < 12; c++) {
      int sequence = cells.integers("sequence")[c];
      int period = cells.integers("period")[c];
      assertClose(
          mean(some.where(p -> ACTUAL[(int) p.cluster()] == sequence && p.block() == period)),
          cells.numbers("mean")[c]);
    }
    assertAllClose(
        new double[] {0, 0, SIZE, 0, 0, 0}, table.message("losses").numbers("persons_lost"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aTestOverListedSequencesRefitsUnderEach(boolean withGap) {
    int[][] listed = {ACTUAL, {0, 0, 0, 1, 1, 1, 2, 2, 2}, {2, 1, 0, 0, 1, 2, 1, 0, 2}};
    Predicate<Person> seen = p -> !withGap || p.cluster() != 4 || p.block() != 2;
    Message set =
        message("arms", Arrays.stream(listed).flatMapToInt(Arrays::stream).toArray())
            .put("exact", true)
            .put("actual", ACTUAL)
            .put("conditions", new int[] {0, 1, 1, 1, 0, 0, 1, 1, 0, 0, 0, 1});
    Message test =
        fit(persons.where(seen))
            .ask("randomization", "set", set, "null", 0)
            .messages("tests")
            .get(0);
    double[] refitted =
        Arrays.stream(listed)
            .mapToDouble(own -> fit(wedge(own).where(seen)).estimate(0).statistic())
            .toArray();
    assertAllClose(refitted, test.numbers("statistics"));
    assertClose(
        Arrays.stream(refitted).filter(t -> Math.abs(t) >= Math.abs(refitted[0])).count() / 3.0,
        test.number("p.value"));
  }

  @Test
  void planningValuesHaveTheAnalysisOfVariancesIcc() {
    double within =
        persons.sum(p -> Math.pow(p.y() - mean(unit(p)), 2)) / (4 * CLUSTERS * (SIZE - 1));
    // The 36 units lie in six cells of a period and a condition.
    double between =
        persons.sum(p -> Math.pow(mean(unit(p)) - mean(cell(p)), 2)) / (4 * CLUSTERS - 6);
    double ofUnits = (between - within) / SIZE;
    Message values = fit(persons).ask("plan", "question", "earlier_periods").message("values");
    assertClose(ofUnits / (ofUnits + within), values.number("icc"));
    assertClose(Math.sqrt(ofUnits + within), values.number("sd"));
    assertClose(SIZE, values.number("size"));
    assertEquals(0, values.number("size_cv"));
  }

  private Persons cell(Person person) {
    return persons.where(p -> p.block() == person.block() && p.arm() == person.arm());
  }

  private Persons unit(Person person) {
    return cell(person).where(p -> p.cluster() == person.cluster());
  }

  @Test
  void requestsThatTakeUnitsAsIndependentAreRefused() {
    Fit fit = fit(persons);
    assertEquals("not_for_periods", fit.refusal("block_covariance"));
    assertEquals("not_for_periods", fit.refusal("estimate", "options", options("auto", "auto")));
  }
}
