package designate.design;

import java.util.Arrays;

/**
 * Everyone who was assigned in one sample, by cluster. Clusters are listed block by block.
 *
 * @param roster the clusters
 * @param assigned each one's persons
 * @param lost those who have no outcome
 * @param leftOut those who have it, but miss a weight or a covariate
 */
public record Enrolment(Roster roster, double[] assigned, double[] lost, double[] leftOut) {

  static Enrolment of(Design design, Counts counts, int[] placed) {
    int[] groups = Arrays.stream(placed).filter(g -> counts.assigned(g) > 0).toArray();
    int[] units = Arrays.stream(groups).map(design::unit).toArray();
    return new Enrolment(
        design.roster().select(units),
        Arrays.stream(groups).mapToDouble(counts::assigned).toArray(),
        Arrays.stream(groups).mapToDouble(g -> counts.of(Fate.NO_OUTCOME, g)).toArray(),
        Arrays.stream(groups).mapToDouble(counts::leftOut).toArray());
  }
}
