package designate.rows;

import designate.design.Census;
import designate.design.Design;
import designate.design.Needs;
import designate.design.Sample;
import designate.design.SamplePlan;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.pseudo.ArmDistribution;
import designate.pseudo.PseudoOutcome;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Replaces each measure of a table by columns of pseudo-outcomes, which later passes read as
 * ordinary outcomes. A measure's first column has the scores of all arms pooled. The pairs of arms
 * share the others as the games of a round robin share rounds, so k arms need only k of them.
 */
public final class PseudoColumns extends RowModel {
  // Time grows with the square of the number of arms.
  private static final int MOST_ARMS = 20;

  private final PseudoOutcome outcome;
  private final Options options;

  private final List<PseudoSample.Made> made = new ArrayList<>();
  private int perMeasure;
  private int subgroups;

  /** Prepares the pseudo-outcomes that an analysis with some options needs. */
  public PseudoColumns(PseudoOutcome outcome, Options options) {
    this.outcome = outcome;
    this.options = options;
  }

  @Override
  List<Measure> make(KeptRows kept, Design design, Needs needs) {
    List<SamplePlan> plans = needs.plans(design);
    List<Measure> measures = new ArrayList<>();
    subgroups = design.ids(Census.Key.SUBGROUP).length;
    int arms = design.ids(Census.Key.ARM).length;
    DesignException.throwIf(arms > MOST_ARMS, Problem.TOO_MANY_ARMS);
    int rounds = arms == 2 ? 1 : arms;
    perMeasure = 1 + rounds;
    for (int measure = 0; measure < plans.size(); measure++) {
      SamplePlan plan = plans.get(measure);
      double[] values = kept.outcomes(measure);
      int[] clusterOfRow = kept.clusters(plan, i -> !Double.isNaN(values[i]));
      double[][] own = new double[perMeasure][clusterOfRow.length];
      for (double[] column : own) {
        Arrays.setAll(column, i -> clusterOfRow[i] < 0 ? Double.NaN : 0);
      }
      List<Sample> weighed = kept.weighed(plan, clusterOfRow);
      List<UsedRows> used = kept.used(measure, clusterOfRow, weighed);
      for (int s = 0; s < weighed.size(); s++) {
        PseudoSample sample = new PseudoSample(outcome, weighed.get(s), used.get(s));
        sample.writePooled(own[0]);
        for (int second = 1; second < arms; second++) {
          for (int first = 0; first < second; first++) {
            int round = (first + second) % rounds;
            sample.writePair(first, second, options, round, own[1 + round]);
          }
        }
        made.add(sample.made());
      }
      Arrays.stream(own).forEach(column -> measures.add(new Measure(plan, List.of(column))));
    }
    return measures;
  }

  @Override
  List<Sample> joined(List<Sample> byColumn) {
    List<Sample> samples = new ArrayList<>();
    for (int s = 0; s < made.size(); s++) {
      int pooled = s / subgroups * perMeasure * subgroups + s % subgroups;
      List<ClusterMoments> rounds =
          IntStream.range(1, perMeasure)
              .mapToObj(c -> byColumn.get(pooled + c * subgroups).moments())
              .toList();
      samples.add(made.get(s).sample(byColumn.get(pooled), rounds));
    }
    return samples;
  }

  /** Returns the outcomes of a sample's control and treated arm, or none if they never meet. */
  public List<ArmDistribution> distributions(int sample, int control, int treated) {
    return made.get(sample).distributions().getOrDefault(List.of(control, treated), List.of());
  }
}
