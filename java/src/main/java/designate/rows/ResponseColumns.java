package designate.rows;

import designate.design.Census;
import designate.design.Completion;
import designate.design.Counts;
import designate.design.Design;
import designate.design.Fate;
import designate.design.Needs;
import designate.design.Roster;
import designate.design.Sample;
import designate.design.SamplePlan;
import designate.inference.Options;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Vectors;
import designate.response.ResponseModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Replaces each measure by an outcome for everyone assigned; see {@link ResponseModel}. Each
 * measure is then read twice: with the new outcome and an indicator of being lost, and as it was
 * observed.
 *
 * <p>Respondents stand in for the lost of their own arm and block. One set of weights for a whole
 * arm would pass off the blocks' levels as an effect, wherever losses differ by block and arm.
 */
public final class ResponseColumns extends RowModel {
  // In smaller cells, dropping those with no respondent would come close to dropping the lost.
  private static final double FEWEST_IN_CELL = 5;

  private final CovariateColumns predictors;
  private final List<int[]> leftOut;
  private final boolean visits;
  private final List<Map<Integer, ResponseModel.Summary>> summaries = new ArrayList<>();
  private List<SamplePlan> observedPlans = List.of();
  private boolean withinBlocks;

  /**
   * Prepares the model.
   *
   * @param predictors the columns that may predict an outcome and its loss
   * @param leftOut for each measure, those of them that it does not use
   * @param visits whether the measures are one outcome at successive visits
   */
  public ResponseColumns(CovariateColumns predictors, List<int[]> leftOut, boolean visits) {
    this.predictors = predictors;
    this.leftOut = leftOut;
    this.visits = visits;
  }

  @Override
  CovariateColumns predictors() {
    return predictors;
  }

  @Override
  Design design(KeptRows kept, Design observed, Needs needs) {
    observedPlans = needs.plans(observed);
    Census census = observed.census();
    int[] cells = numbered(observed, true);
    double rows =
        IntStream.range(0, kept.groups().length)
            .filter(i -> kept.has(Fate.USED, i) && cells[kept.groups()[i]] >= 0)
            .count();
    withinBlocks = rows >= FEWEST_IN_CELL * (Arrays.stream(cells).max().orElse(0) + 1);
    int[] sets = withinBlocks ? cells : numbered(observed, false);
    List<Counts> counts =
        IntStream.range(0, census.counts().size())
            .mapToObj(measure -> withLost(kept, measure, census.counts().get(measure), sets))
            .toList();
    return new Design(new Census(census.groups(), census.keys(), counts), needs.nest());
  }

  // Numbers the groups by their subgroup and arm, and perhaps their block; -1 if they lack one.
  private static int[] numbered(Design design, boolean byBlock) {
    Roster roster = design.roster();
    long arms = design.ids(Census.Key.ARM).length;
    Map<Long, Integer> numbers = new HashMap<>();
    int[] sets = new int[design.census().groups()];
    for (int group = 0; group < sets.length; group++) {
      int unit = design.unit(group);
      long place = (long) design.subgroup(group) * roster.blocks();
      sets[group] =
          place < 0
              ? -1
              : numbers.computeIfAbsent(
                  (place + (byBlock ? roster.block()[unit] : 0)) * arms + roster.arm()[unit],
                  key -> numbers.size());
    }
    return sets;
  }

  // Counts the lost as analysed, in each set of groups that has a respondent to stand in for them.
  private static Counts withLost(KeptRows kept, int measure, Counts counts, int[] sets) {
    if (counts.persons()[Fate.NO_OUTCOME.code()].length == 0) {
      return counts;
    }
    BitSet answered = new BitSet();
    IntStream.range(0, sets.length)
        .filter(g -> sets[g] >= 0 && counts.of(Fate.USED, g) > 0)
        .forEach(g -> answered.set(sets[g]));
    double[][] persons =
        Arrays.stream(counts.persons()).map(double[]::clone).toArray(double[][]::new);
    double[] weights = counts.weights().clone();
    double[] outcomes = kept.outcomes(measure);
    int lost = 0;
    int weightless = 0;
    for (int i = 0; i < outcomes.length; i++) {
      int group = kept.groups()[i];
      if (Double.isNaN(outcomes[i]) && group >= 0 && sets[group] >= 0) {
        lost++;
        weightless += kept.has(Fate.NO_WEIGHT, i) || kept.has(Fate.ZERO_WEIGHT, i) ? 1 : 0;
        if (kept.has(Fate.USED, i) && answered.get(sets[group])) {
          persons[Fate.NO_OUTCOME.code()][group]--;
          persons[Fate.USED.code()][group]++;
          if (weights.length > 0) {
            weights[group] += kept.weights()[i];
          }
        }
      }
    }
    DesignException.throwIf(2 * weightless > lost, Problem.LOST_WITHOUT_WEIGHT);
    if (Vectors.sum(persons[Fate.NO_OUTCOME.code()]) == 0) {
      persons[Fate.NO_OUTCOME.code()] = new double[0];
    }
    return new Counts(persons, weights, counts.events(), counts.exposures(), counts.range());
  }

  @Override
  List<Measure> make(KeptRows kept, Design design, Needs needs) {
    List<SamplePlan> plans = needs.plans(design);
    List<Measure> measures = new ArrayList<>();
    for (int measure = 0; measure < plans.size(); measure++) {
      double[] given = kept.outcomes(measure);
      DesignException.throwIf(
          IntStream.range(0, given.length)
              .anyMatch(i -> Double.isInfinite(given[i]) && kept.has(Fate.USED, i)),
          Problem.INVALID_VALUE);
      int[] clusterOfRow = kept.clusters(plans.get(measure), row -> true);
      double[] outcomes = new double[given.length];
      // A row in a block that no other arm shares keeps this value, and enters no estimate.
      Arrays.setAll(
          outcomes, i -> clusterOfRow[i] < 0 ? Double.NaN : Double.isNaN(given[i]) ? 0 : given[i]);
      List<Sample> samples = kept.weighed(plans.get(measure), clusterOfRow);
      List<UsedRows> used = kept.used(measure, clusterOfRow, samples);
      for (int s = 0; s < samples.size(); s++) {
        summaries.add(
            complete(kept, measure, samples.get(s), used.get(s), needs.options(), outcomes));
      }
      double[] lost = Arrays.stream(given).map(y -> Double.isNaN(y) ? 1 : 0).toArray();
      measures.add(new Measure(plans.get(measure), List.of(outcomes, lost)));
      measures.add(new Measure(observedPlans.get(measure), List.of(given)));
    }
    return measures;
  }

  private Map<Integer, ResponseModel.Summary> complete(
      KeptRows kept,
      int measure,
      Sample sample,
      UsedRows rows,
      Options options,
      double[] outcomes) {
    double[] clusterWeights = rows.byCluster(i -> rows.weights()[i]);
    Map<Integer, ResponseModel.Summary> byArm = new TreeMap<>();
    for (int arm : Arrays.stream(sample.ownRoster().arm()).distinct().toArray()) {
      double[] clusterShares = sample.sharesOf(arm, options);
      int[] members = rows.inClusters(clusterShares);
      if (members.length > 0) {
        int[] places = Vectors.gather(rows.places(), members);
        int[] clusters = Vectors.gather(rows.clusters(), members);
        double[] shares = Vectors.gather(rows.weights(), members);
        Arrays.setAll(
            shares, i -> clusterShares[clusters[i]] * (shares[i] / clusterWeights[clusters[i]]));
        double[][] seen =
            IntStream.rangeClosed(visits ? 0 : measure, measure)
                .mapToObj(visit -> Vectors.gather(kept.outcomes(visit), places))
                .toArray(double[][]::new);
        DesignException.throwIf(
            Arrays.stream(seen[seen.length - 1]).allMatch(Double::isNaN), Problem.NO_SHARED_BLOCK);
        ResponseModel model =
            new ResponseModel(
                predictorsOf(kept, measure, places),
                Arrays.stream(clusters).map(j -> withinBlocks ? sample.block(j) : 0).toArray(),
                shares,
                seen);
        rows.write(members, model.outcomes(), outcomes);
        byArm.put(arm, model.summary());
      }
    }
    return byArm;
  }

  private double[][] predictorsOf(KeptRows kept, int measure, int[] places) {
    double[][] columns =
        Arrays.stream(kept.predictors())
            .map(all -> Vectors.gather(all, places))
            .toArray(double[][]::new);
    Arrays.stream(leftOut.get(measure)).forEach(column -> Arrays.fill(columns[column], 0));
    return columns;
  }

  @Override
  List<Sample> joined(List<Sample> made) {
    int subgroups = summaries.size() / observedPlans.size();
    List<Sample> samples = new ArrayList<>();
    for (int s = 0; s < summaries.size(); s++) {
      int first = s / subgroups * 2 * subgroups + s % subgroups;
      Sample everyone = made.get(first);
      Completion completion =
          new Completion(made.get(first + subgroups), everyone.moments(), summaries.get(s));
      samples.add(completion.shifted(everyone, arm -> 0));
    }
    return samples;
  }
}
