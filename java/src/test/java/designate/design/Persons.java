package designate.design;

import designate.inference.Options;
import designate.moments.ClusterProducts;
import designate.moments.Estimand;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** A trial as a list of persons, from which plain loops make the census and the sums. */
public record Persons(List<Person> all) {
  /** Each block's clusters in arms 0, 1 and 2. The third block lacks arm 2. */
  public static final int[][] THREE_ARMS = {{2, 3, 4}, {4, 2, 2}, {3, 2, 0}, {2, 4, 3}};

  /** One row. */
  public record Person(
      double cluster,
      double block,
      double arm,
      double subgroup,
      Fate fate,
      double weight,
      double x,
      double y) {
    static Person at(double cluster, double block, double arm) {
      return new Person(cluster, block, arm, 0, Fate.USED, 1, 0, 0);
    }

    Person in(double other) {
      return new Person(cluster, block, arm, other, fate, weight, x, y);
    }

    /** Returns this person with another covariate. */
    public Person withX(double other) {
      return new Person(cluster, block, arm, subgroup, fate, weight, other, y);
    }

    /** Returns this person with another outcome. */
    public Person withY(double other) {
      return new Person(cluster, block, arm, subgroup, fate, weight, x, other);
    }

    /** Returns this person with another weight. */
    public Person withWeight(double other) {
      return new Person(cluster, block, arm, subgroup, fate, other, x, y);
    }

    /** Returns this person with another fate. */
    public Person with(Fate other) {
      return new Person(cluster, block, arm, subgroup, other, weight, x, y);
    }

    List<Double> keys() {
      return List.of(cluster, block, arm, subgroup);
    }
  }

  static Persons of(Person... persons) {
    return new Persons(List.of(persons));
  }

  /** Draws persons in two subgroups, in random order. Sizes, slopes and effects vary by block. */
  public static Persons simulated(int[][] layout, int seed) {
    Random random = new Random(seed);
    List<Person> all = new ArrayList<>();
    int cluster = 100;
    for (int block = 0; block < layout.length; block++) {
      for (int arm = 0; arm < layout[block].length; arm++) {
        for (int j = 0; j < layout[block][arm]; j++, cluster--) {
          double level = random.nextGaussian();
          for (int i = 4 + random.nextInt(3 + 2 * block); i > 0; i--) {
            double x = random.nextGaussian() + level;
            double y = (arm + x) * (1 + block) + level + random.nextGaussian();
            double weight = 0.3 + 2 * random.nextDouble();
            all.add(new Person(cluster, block, arm, i % 2, Fate.USED, weight, x, y));
          }
        }
      }
    }
    Collections.shuffle(all, random);
    return new Persons(all);
  }

  /** Returns those who pass a test. */
  public Persons where(Predicate<Person> test) {
    return new Persons(all.stream().filter(test).toList());
  }

  /** Changes each person. */
  public Persons map(UnaryOperator<Person> change) {
    return new Persons(all.stream().map(change).toList());
  }

  /** Returns those whose rows are used. */
  public Persons used() {
    return where(p -> p.fate() == Fate.USED);
  }

  /** Returns a value for each person. */
  public double[] column(ToDoubleFunction<Person> value) {
    return all.stream().mapToDouble(value).toArray();
  }

  /** Returns the distinct values of a column, ascending. */
  public double[] distinct(ToDoubleFunction<Person> value) {
    return Arrays.stream(column(value)).distinct().sorted().toArray();
  }

  /** Returns the total weight. */
  public double weight() {
    return sum(p -> 1);
  }

  /** Returns a weighted total. */
  public double sum(ToDoubleFunction<Person> value) {
    return all.stream().mapToDouble(p -> p.weight() * value.applyAsDouble(p)).sum();
  }

  /** Returns these persons with their weights rescaled as an estimand defines. */
  Persons weightedFor(Estimand estimand) {
    return map(
        p -> {
          double total =
              switch (estimand) {
                case INDIVIDUAL -> 1;
                case CLUSTER -> where(q -> q.cluster() == p.cluster()).weight();
                case BLOCK -> where(q -> q.block() == p.block()).weight();
              };
          double weight = p.weight() / total;
          return new Person(
              p.cluster(), p.block(), p.arm(), p.subgroup(), p.fate(), weight, p.x(), p.y());
        });
  }

  /** Returns the persons who share all four keys, in the order in which they first appear. */
  public List<Persons> groups() {
    Map<List<Double>, List<Person>> groups = new LinkedHashMap<>();
    all.forEach(p -> groups.computeIfAbsent(p.keys(), keys -> new ArrayList<>()).add(p));
    return groups.values().stream().map(Persons::new).toList();
  }

  private double[] byGroup(ToDoubleFunction<Persons> value) {
    return groups().stream().mapToDouble(value).toArray();
  }

  Census census() {
    double[][] keys = new double[4][];
    Arrays.setAll(keys, k -> byGroup(group -> group.all().get(0).keys().get(k)));
    double[][] persons = new double[Fate.values().length][0];
    for (Fate fate : all.stream().map(Person::fate).distinct().toList()) {
      persons[fate.code()] = byGroup(group -> group.where(p -> p.fate() == fate).all().size());
    }
    double[] weights = byGroup(group -> group.used().weight());
    Counts.Range range = new Counts.Range(-100, 100, false);
    Counts counts = new Counts(persons, weights, new double[0], new double[0], range);
    return new Census(weights.length, keys, List.of(counts));
  }

  Design design() {
    return new Design(census(), false);
  }

  /** Returns a sample of y for each subgroup, with x as its covariate if it is adjusted. */
  public List<Sample> samples(Estimand estimand, boolean byBlock, boolean adjusted) {
    List<ToDoubleFunction<Person>> terms =
        adjusted ? List.of(p -> 1, Person::x, Person::y) : List.of(p -> 1, Person::y);
    int columns = terms.size() - 1;
    double[] triangles =
        groups().stream()
            .flatMapToDouble(group -> Arrays.stream(group.used().lowerTriangle(terms)))
            .toArray();
    Needs needs = new Needs(false, estimand, byBlock, null, false, Options.defaults());
    return needs
        .plans(design())
        .get(0)
        .samples(
            columns - 1,
            new double[columns][groups().size()],
            new ClusterProducts(columns, new double[][] {triangles}),
            byGroup(group -> group.used().sum(Person::weight)),
            needs);
  }

  private double[] lowerTriangle(List<ToDoubleFunction<Person>> terms) {
    return IntStream.range(0, terms.size())
        .boxed()
        .flatMapToDouble(
            row ->
                terms.subList(0, row + 1).stream()
                    .mapToDouble(
                        term -> sum(p -> term.applyAsDouble(p) * terms.get(row).applyAsDouble(p))))
        .toArray();
  }
}
