package designate.diagnostics;

import designate.design.Comparison;
import designate.design.Enrolment;
import designate.design.Sample;
import designate.inference.Options;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * What became of those assigned to two arms. Attrition is about outcomes: a cluster is lost when
 * none of its persons has one.
 *
 * @param everyone the persons without an outcome, in any cluster
 * @param clusters the clusters lost
 * @param remaining the persons without an outcome, in the clusters that remain
 * @param leftOut the persons who have the outcome, but miss a weight or a covariate
 */
public record Flow(Attrition everyone, Attrition clusters, Attrition remaining, Attrition leftOut) {
  /**
   * One arm's counts.
   *
   * @param clusters the clusters assigned
   * @param clustersLost those lost
   * @param persons the persons assigned
   * @param inLostClusters those in the clusters lost
   * @param lost those without an outcome in the other clusters
   * @param leftOut those who have the outcome, but miss a weight or a covariate
   */
  public record Counts(
      double clusters,
      double clustersLost,
      double persons,
      double inLostClusters,
      double lost,
      double leftOut) {}

  /** Follows the two arms of a comparison. */
  public static Flow of(Comparison comparison, Options options) {
    return of(comparison, comparison.sample().enrolment(), options);
  }

  private static Flow of(Comparison comparison, Enrolment all, Options options) {
    double[] gone = gone(all);
    double[] stayed = MathArrays.ebeSubtract(all.assigned(), Vectors.product(all.assigned(), gone));
    int treated = comparison.treated();
    int control = comparison.control();
    return new Flow(
        Attrition.of(all.roster(), treated, control, options, all.assigned(), all.lost()),
        Attrition.of(all.roster(), treated, control, options, Vectors.filled(gone.length, 1), gone),
        Attrition.of(all.roster(), treated, control, options, stayed, all.lost()),
        Attrition.of(all.roster(), treated, control, options, all.assigned(), all.leftOut()));
  }

  /** Follows them to the analysed sample, so that those left out count as lost. */
  public static Flow toAnalysis(Comparison comparison, Options options) {
    Enrolment all = comparison.sample().enrolment();
    double[] absent = MathArrays.ebeAdd(all.lost(), all.leftOut());
    return of(
        comparison,
        new Enrolment(all.roster(), all.assigned(), absent, new double[absent.length]),
        options);
  }

  /** Returns the attrition of everyone, of clusters, and of the persons in those that remain. */
  public List<Attrition> levels() {
    return List.of(everyone, clusters, remaining);
  }

  /** Counts one arm of a sample, in all its blocks. */
  public static Counts count(Sample sample, int arm) {
    Enrolment all = sample.enrolment();
    double[] own = Arrays.stream(all.roster().arm()).mapToDouble(a -> a == arm ? 1 : 0).toArray();
    double[] gone = Vectors.product(own, gone(all));
    double inLost = Vectors.dot(gone, all.assigned());
    return new Counts(
        StatUtils.sum(own),
        StatUtils.sum(gone),
        Vectors.dot(own, all.assigned()),
        inLost,
        Vectors.dot(own, all.lost()) - inLost,
        Vectors.dot(own, all.leftOut()));
  }

  private static double[] gone(Enrolment all) {
    double[] gone = new double[all.lost().length];
    Arrays.setAll(gone, j -> all.lost()[j] == all.assigned()[j] ? 1 : 0);
    return gone;
  }
}
