package designate.description;

import designate.design.AnalysedUnits;
import designate.design.Comparison;
import designate.design.Headcount;
import designate.design.Sample;
import designate.diagnostics.Flow;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One arm's way from assignment to analysis.
 *
 * @param arm the arm
 * @param assigned those assigned to it, and those of them who were lost or left out
 * @param analysed those who enter any of its comparisons
 */
public record ArmFlow(int arm, Flow.Counts assigned, Headcount analysed) {
  /** Follows one arm of a sample, whether or not it could be compared. */
  public static ArmFlow of(Sample sample, int arm, AnalysedUnits analysed) {
    return new ArmFlow(arm, Flow.count(sample, arm), analysed.headcount(own -> own == arm));
  }

  /**
   * Follows each arm to which anyone was assigned, the control last.
   *
   * @param samples the sample of each of an outcome's comparisons
   * @param arms the treatment arm of each
   * @param made whether each could be made
   */
  public static List<ArmFlow> ofAll(List<Sample> samples, int[] arms, int control, boolean[] made) {
    AnalysedUnits analysed =
        AnalysedUnits.of(
            samples.get(0).roster(),
            IntStream.range(0, arms.length)
                .filter(i -> made[i])
                .mapToObj(i -> new Comparison(samples.get(i), arms[i], control))
                .toList());
    return Stream.concat(
            IntStream.range(0, arms.length).mapToObj(i -> of(samples.get(i), arms[i], analysed)),
            Stream.of(of(samples.get(0), control, analysed)))
        .filter(flow -> flow.assigned.persons() > 0)
        .toList();
  }

  /** Returns the persons who have usable rows, but in blocks that lack an arm. */
  public double personsInDroppedBlocks() {
    return assigned.persons()
        - (analysed.persons() + assigned.inLostClusters() + assigned.lost() + assigned.leftOut());
  }

  /** Returns the clusters that have outcomes but are not analysed. */
  public double clustersLeftOut() {
    return assigned.clusters() - assigned.clustersLost() - analysed.clusters();
  }
}
