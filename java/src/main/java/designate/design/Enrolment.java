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
    int[] units = new int[placed.length];
    double[][] persons = new double[3][placed.length];
    int count = 0;
    for (int group : placed) {
      if (counts.assigned(group) > 0) {
        units[count] = design.unit(group);
        persons[0][count] = counts.assigned(group);
        persons[1][count] = counts.of(Fate.NO_OUTCOME, group);
        persons[2][count++] = counts.leftOut(group);
      }
    }
    return new Enrolment(
        design.roster().select(Arrays.copyOf(units, count)),
        Arrays.copyOf(persons[0], count),
        Arrays.copyOf(persons[1], count),
        Arrays.copyOf(persons[2], count));
  }
}
