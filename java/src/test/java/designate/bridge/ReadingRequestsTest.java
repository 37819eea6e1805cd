package designate.bridge;

import static designate.Checks.assertAllClose;
import static designate.Checks.assertClose;
import static designate.bridge.ByHand.blockedDifference;
import static designate.bridge.ByHand.hajekMean;
import static designate.bridge.ByHand.inArm;
import static designate.bridge.ByHand.mean;
import static designate.bridge.ByHand.unblocked;
import static designate.bridge.ByHand.unweighted;
import static designate.bridge.Client.estimate;
import static designate.bridge.Client.message;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.design.Comparison;
import designate.design.Persons;
import designate.design.Persons.Person;
import designate.design.Sample;
import designate.inference.Estimate;
import designate.inference.Options;
import designate.moments.Estimand;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** However a table reaches the engine, it must give the estimate that its rows define. */
class ReadingRequestsTest {
  private final Persons persons = Persons.simulated(ByHand.TWO_ARMS, 1);

  private Estimate adjusted() {
    Sample sample =
        persons
            .map(
                p ->
                    new Person(
                        p.cluster(), p.block(), p.arm(), 0, p.fate(), p.weight(), p.x(), p.y()))
            .samples(Estimand.INDIVIDUAL, false, true)
            .get(0);
    return new Comparison(sample, 1, 0).analyse(Options.defaults()).estimate();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void rowsGiveTheEstimateOfTheirSums(boolean inPieces) {
    Frame frame = Frame.of(persons).covariate(Person::x);
    frame.layout.put("split_rows", inPieces);
    Message design = frame.design();
    assertAllClose(new double[] {8, 8, 9}, design.message("roster").numbers("per_block"));
    assertEquals(
        StatUtils.max(persons.column(Person::y)), design.message("profile").numbers("high")[4]);
    Fit fit = frame.fit(design);
    assertClose(adjusted(), fit.estimate(0));
    assertEquals(persons.all().size(), fit.reply().message("headcount").integer("nobs"));
    fit.assertSurvivesSaving();
  }

  @Test
  void aDatabasesSumsGiveTheEstimateOfItsRows() {
    List<Persons> clusters =
        Arrays.stream(persons.distinct(Person::cluster))
            .mapToObj(id -> persons.where(p -> p.cluster() == id))
            .toList();
    Message counts =
        message("low", -100, "high", 100)
            .put("binary", false)
            .put("used", Message.column(clusters, own -> own.all().size()))
            .put("weight_total", Message.column(clusters, Persons::weight));
    List.of("outcome", "zero_weight", "weight", "covariate")
        .forEach(fate -> counts.put(fate, new double[clusters.size()]));
    List<Person> firsts = clusters.stream().map(own -> own.all().get(0)).toList();
    double[][] keys = {
      Message.column(firsts, Person::cluster),
      Message.column(firsts, Person::block),
      Message.column(firsts, Person::arm),
      {}
    };
    Frame frame = Frame.of(persons);
    Message design =
        frame.client.answer(
            "open_census",
            message("needs", frame.needs, "keys", keys).put("counts", List.of(counts)));
    double[] triangles =
        clusters.stream()
            .flatMapToDouble(
                own ->
                    DoubleStream.of(own.weight(), own.sum(Person::y), own.sum(p -> p.y() * p.y())))
            .toArray();
    Message sums =
        message("centres", new double[1][clusters.size()])
            .put("products", List.of(triangles))
            .put("weight_squares", Message.column(clusters, own -> own.sum(Person::weight)));
    frame.client.answer("add_sums", message("covariates", 0, "measures", List.of(sums)));
    assertClose(Frame.of(persons).fit().estimate(0), frame.fit(design).estimate(0));
  }

  @Test
  void lostRowsAreCountedByReasonAndArm() {
    Persons some =
        persons.map(
            p -> p.cluster() == 100 || (p.arm() == 1 && p.x() > 1.5) ? p.withY(Double.NaN) : p);
    Frame frame = Frame.of(some).with("model", "interacted");
    Message design = frame.design();
    Persons lost = unweighted(some.where(p -> Double.isNaN(p.y())));
    double[] byArm = {inArm(lost, 0).weight(), inArm(lost, 1).weight()};
    assertAllClose(byArm, design.messages("losses").get(0).numbers("rows"));
    Fit fit = frame.fit(design);
    Persons kept = some.where(p -> !Double.isNaN(p.y()));
    assertClose(blockedDifference(kept), fit.estimate(0).value());
    Message flow = fit.ask("flow", "made", true);
    // A flow lists the control arm last, and counts apart those whose whole cluster was lost.
    double together = lost.where(p -> p.cluster() == 100).weight();
    assertAllClose(new double[] {byArm[1], byArm[0] - together}, flow.numbers("persons_lost"));
    assertAllClose(new double[] {0, together}, flow.numbers("persons_in_lost_clusters"));
    assertEquals(kept.all().size(), fit.ask("headcount").integer("nobs"));
    Message units = fit.ask("analysed_units");
    assertClose(
        Arrays.stream(kept.distinct(Person::cluster))
            .map(id -> mean(kept.where(p -> p.cluster() == id)))
            .sum(),
        StatUtils.sum(units.numbers("mean")));
  }

  @Test
  void aClusterInBothArmsIsRefusedByItsId() {
    Persons mixed =
        persons.map(
            p ->
                new Person(
                    p.cluster(),
                    p.block(),
                    p.cluster() == 99 ? p.subgroup() : p.arm(),
                    0,
                    p.fate(),
                    1,
                    0,
                    p.y()));
    Message refusal = Frame.of(mixed).design().message("refusal");
    assertEquals("arm_varies_in_cluster", refusal.text("problem"));
    assertArrayEquals(new int[] {99}, refusal.integers("clusters"));
  }

  @Test
  void aSubgroupKeepsTheBlockInWhichItLacksAnArm() {
    ToDoubleFunction<Person> subgroup = p -> p.block() == 1 && p.arm() == 0 ? 0 : p.subgroup();
    Fit fit = Frame.of(persons).by(subgroup).fit();
    Persons inside = persons.where(p -> subgroup.applyAsDouble(p) == 1);
    assertClose(
        hajekMean(inside, 1, ByHand.TWO_ARMS) - hajekMean(inside, 0, ByHand.TWO_ARMS),
        fit.estimate(1).value());
    assertTrue(fit.detail(1).flag("kept_whole"));
    assertClose(fit.estimate(1), estimate(fit.ask("estimate").message("table"), 1));
  }

  @Test
  void successesAndTrialsGiveTheEstimateOfOneRowForEachPerson() {
    Persons counted = unweighted(persons).map(p -> p.withY(p.y() > 2 ? 2 : p.y() > 0 ? 1 : 0));
    Frame frame = Frame.of(counted);
    frame.layout.put("trials", frame.input(p -> 3));
    Persons each =
        new Persons(
            counted.all().stream()
                .flatMap(p -> IntStream.range(0, 3).mapToObj(i -> p.withY(i < p.y() ? 1 : 0)))
                .toList());
    assertClose(Frame.of(each).fit().estimate(0), frame.fit().estimate(0));
    Frame tooFew = Frame.of(counted);
    tooFew.layout.put("trials", tooFew.input(p -> 1));
    assertEquals("invalid_counts", tooFew.design().text("failure"));
  }

  @Test
  void aRateRatioComparesEventsOverTimeAtRisk() {
    Persons counted =
        unblocked(2, 8, 8)
            .map(p -> p.withY(Math.floor(Math.abs(p.y()))).withX(Math.exp(p.x() / 4)));
    Frame frame = Frame.of(counted).with("scale", "ratio");
    frame.layout.put("exposure", frame.input(Person::x));
    Fit fit = frame.fit();
    double[] events = {inArm(counted, 0).sum(Person::y), inArm(counted, 1).sum(Person::y)};
    double[] times = {inArm(counted, 0).sum(Person::x), inArm(counted, 1).sum(Person::x)};
    assertClose(Math.log(events[1] / times[1] * times[0] / events[0]), fit.estimate(0).value());
    assertAllClose(events, fit.reply().messages("outlines").get(0).numbers("events"));
    assertAllClose(times, fit.reply().messages("outlines").get(0).numbers("exposure"));
    Frame negative = Frame.of(counted);
    negative.layout.put("exposure", negative.input(p -> -1));
    assertEquals("invalid_exposure", negative.design().text("failure"));
  }

  private Fit withGaps(Predicate<Person> gap) {
    Frame frame =
        Frame.of(persons)
            .covariate(p -> gap.test(p) ? 0 : p.x())
            .covariate(p -> gap.test(p) ? 1 : 0);
    Message covariate =
        message("indicators", 1, "categorical", true).put("columns", new int[] {0, 1});
    frame.finish.put("gaps", message("options", frame.options, "covariates", List.of(covariate)));
    return frame.fit();
  }

  @Test
  void aCovariateIsLeftOutOnlyIfItsGapsDependOnTheArm() {
    Fit uneven = withGaps(p -> p.arm() == 1 && p.subgroup() == 1);
    assertArrayEquals(
        new int[] {0, 1}, uneven.reply().messages("samples").get(0).integers("unused"));
    assertClose(Frame.of(persons).fit().estimate(0), uneven.estimate(0));
    uneven.assertSurvivesSaving();
    assertFalse(withGaps(p -> p.subgroup() == 1).reply().messages("samples").get(0).has("unused"));
  }

  @Test
  void aCollinearCovariateIsDroppedAndNamed() {
    Fit fit = Frame.of(persons).covariate(Person::x).covariate(p -> 2 * p.x()).fit();
    assertClose(adjusted(), fit.estimate(0));
    Message notice = (Message) ((List<?>) fit.reply().items("notices").get(0)).get(0);
    assertEquals("collinear", notice.text("kind"));
    assertArrayEquals(new int[] {1}, notice.integers("covariates"));
  }

  @Test
  void observedMeansAreCarriedFromOnePieceToTheNext() {
    Client client = new Client();
    Message request =
        message("clusters", 2, "recipe", Frame.recipe(List.of(new int[] {0, 0}, new int[] {0, 3})))
            .put("cluster", new int[] {0, 1, 1});
    Message first =
        client.answer("observed_means", request.put("inputs", new double[][] {{1, 3, Double.NaN}}));
    request.fields().putAll(first.fields());
    double[][] means =
        client
            .answer("observed_means", request.put("inputs", new double[][] {{3, 3, 6}}))
            .vectors("means");
    assertAllClose(new double[] {2, 4}, means[0]);
    assertAllClose(new double[] {0.5, 2 / 3.0}, means[1]);
  }
}
