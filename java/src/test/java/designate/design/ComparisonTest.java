package designate.design;

import static designate.Checks.assertClose;
import static designate.Checks.assertProblem;
import static designate.design.Persons.Person.at;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import designate.LeastSquares;
import designate.design.Persons.Person;
import designate.estimate.Model;
import designate.inference.Options;
import designate.moments.Estimand;
import designate.moments.Problem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;

class ComparisonTest {
  private final Persons persons = Persons.simulated(Persons.THREE_ARMS, 3).map(p -> p.in(0));
  private final Persons inSharedBlocks = persons.where(p -> p.block() != 2);
  private final Persons inBothArms = inSharedBlocks.where(p -> p.arm() != 1);
  private final double[] sharedBlocks = {0, 1, 3};

  @Test
  void takesTwoArmsInTheBlocksThatHoldBoth() {
    Sample sample = persons.samples(Estimand.INDIVIDUAL, false, false).get(0);
    Comparison comparison = new Comparison(sample, 2, 0);
    double[] ids = persons.design().ids(Census.Key.CLUSTER);
    assertArrayEquals(
        inBothArms.distinct(Person::cluster),
        Arrays.stream(comparison.units()).mapToDouble(unit -> ids[unit]).sorted().toArray());
    assertArrayEquals(new int[] {0, 1, 3}, comparison.blocks());
    assertArrayEquals(new int[] {2}, comparison.lackingBlocks());
    assertArrayEquals(new int[] {8, 9}, comparison.armCounts());
    assertArrayEquals(
        new double[] {
          inBothArms.where(p -> p.arm() == 0).all().size(),
          inBothArms.where(p -> p.arm() == 2).all().size()
        },
        comparison.armTotals(sample.moments().clusters().sizes()));
    assertArrayEquals(new int[0], new Comparison(sample, 1, 0).lackingBlocks());
    assertArrayEquals(new int[] {2}, new Comparison(sample, 1, 0, 2).lackingBlocks());
  }

  @Test
  void weightsTheBlocksEffectsByAllTheirArms() {
    for (Estimand estimand : Estimand.values()) {
      for (Options.Slopes slopes : List.of(Options.Slopes.COMMON, Options.Slopes.BLOCK)) {
        Persons rows = inBothArms.weightedFor(estimand);
        List<double[]> columns = byBlock(rows, p -> p.arm() / 2);
        columns.addAll(byBlock(rows, p -> 1));
        columns.addAll(
            slopes == Options.Slopes.BLOCK
                ? byBlock(rows, Person::x)
                : List.of(rows.column(Person::x)));
        double[] effects = coefficients(rows, columns);
        Persons whole = inSharedBlocks.weightedFor(estimand);
        double expected =
            whole.sum(p -> effects[Arrays.binarySearch(sharedBlocks, p.block())]) / whole.weight();
        assertClose(expected, estimate(estimand, true, Options.defaults().with(slopes)));
      }
    }
  }

  @Test
  void fitsTheRestrictedModelToTheTwoArmsAlone() {
    for (Estimand estimand : Estimand.values()) {
      Persons rows = inBothArms.weightedFor(estimand);
      List<double[]> columns = byBlock(rows, p -> 1);
      columns.add(0, rows.column(p -> p.arm() / 2));
      columns.add(rows.column(Person::x));
      assertClose(
          coefficients(rows, columns)[0],
          estimate(estimand, true, Options.defaults().with(Model.RESTRICTED)));
    }
  }

  @Test
  void givesTheHajekModelEachArmsProbabilityAmongAllTheArms() {
    ToDoubleFunction<Person> inverseProbability =
        p -> {
          int[] counts = Persons.THREE_ARMS[(int) p.block()];
          return (double) Arrays.stream(counts).sum() / counts[(int) p.arm()];
        };
    double expected = 0;
    for (int arm : new int[] {0, 2}) {
      Persons own = inBothArms.where(p -> p.arm() == arm);
      double total = own.sum(p -> p.y() * inverseProbability.applyAsDouble(p));
      expected += (arm - 1) * total / own.sum(inverseProbability);
    }
    assertClose(
        expected, estimate(Estimand.INDIVIDUAL, false, Options.defaults().with(Model.HAJEK)));
  }

  @Test
  void saysWhichArmOrBlockIsMissing() {
    Sample sample =
        Persons.of(
                at(1, 0, 0), at(2, 1, 1),
                at(3, 0, 2).with(Fate.NO_OUTCOME), at(4, 0, 3).with(Fate.NO_OUTCOME))
            .samples(Estimand.INDIVIDUAL, false, false)
            .get(0);
    assertProblem(Problem.NO_SHARED_BLOCK, () -> new Comparison(sample, 1, 0));
    assertProblem(Problem.NO_TREATED_ROWS, () -> new Comparison(sample, 2, 0));
    assertProblem(Problem.NO_CONTROL_ROWS, () -> new Comparison(sample, 0, 2));
    assertProblem(Problem.NO_ROWS, () -> new Comparison(sample, 3, 2));
  }

  private double estimate(Estimand estimand, boolean adjusted, Options options) {
    boolean byBlock = options.slopes() == Options.Slopes.BLOCK;
    Sample sample = persons.samples(estimand, byBlock, adjusted).get(0);
    return new Comparison(sample, 2, 0).analyse(options).estimate().value();
  }

  private List<double[]> byBlock(Persons rows, ToDoubleFunction<Person> value) {
    List<double[]> columns = new ArrayList<>();
    for (double block : sharedBlocks) {
      columns.add(rows.column(p -> p.block() == block ? value.applyAsDouble(p) : 0));
    }
    return columns;
  }

  private static double[] coefficients(Persons rows, List<double[]> columns) {
    return new LeastSquares(columns, rows.column(Person::weight))
        .coefficients(rows.column(Person::y));
  }
}
