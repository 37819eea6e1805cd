package designate.design;

import designate.estimate.AdjustedMeans;
import designate.estimate.Assignment;
import designate.estimate.Model;
import designate.inference.Analysis;
import designate.inference.AndersonRubin;
import designate.inference.ComplierEffect;
import designate.inference.Estimate;
import designate.inference.FewEvents;
import designate.inference.JointCovariance;
import designate.inference.Options;
import designate.inference.Scale;
import designate.linearization.Linearization;
import designate.moments.ClusterMoments;
import designate.numeric.Vectors;
import designate.pseudo.PseudoOutcome;
import designate.variance.SeType;
import designate.variance.Variance;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/**
 * A comparison in a trial of one period, estimated.
 *
 * @param comparison the two arms
 * @param moments their moments
 * @param analysis the analysis whose scores are the estimate's
 * @param complier the effect on compliers, where the sample's second outcome is receipt
 */
public record ParallelEffect(
    Comparison comparison,
    ClusterMoments moments,
    Analysis analysis,
    @Nullable ComplierEffect complier)
    implements Effect {
  static ParallelEffect of(Comparison comparison, Options options) {
    ClusterMoments moments = comparison.momentsToEstimate(options);
    Assignment assignment = comparison.assignment(moments);
    if (!comparison.sample().hasReceipt()) {
      // A hazard ratio's pseudo-outcomes are already on the log scale.
      Options own = comparison.sample().hasArmValues() ? options : options.with(Scale.DIFFERENCE);
      Analysis analysis =
          new Analysis(moments, assignment, own, steps(comparison, moments, assignment, own));
      return new ParallelEffect(comparison, moments, analysis, null);
    }
    ComplierEffect complier = new ComplierEffect(moments, assignment, options);
    return new ParallelEffect(comparison, moments, complier.remainder(), complier);
  }

  // A log ratio's variance grows by itself as events become few, but not as a curve's end does.
  private static FewEvents steps(
      Comparison comparison, ClusterMoments moments, Assignment assignment, Options options) {
    FewEvents counted =
        options.scale() == Scale.DIFFERENCE
            ? fewEvents(comparison, moments, assignment)
            : FewEvents.NONE;
    ArmPairs pairs = comparison.sample().pairs();
    double[] atEnd = pairs == null ? new double[2] : pairs.endSteps(comparison);
    return new FewEvents(
        Math.max(counted.control(), atEnd[0]), Math.max(counted.treated(), atEnd[1]));
  }

  // Events are counted for a binary outcome, a rate, and a time to an event.
  private static FewEvents fewEvents(
      Comparison comparison, ClusterMoments moments, Assignment assignment) {
    Sample sample = comparison.sample();
    double[] byCluster = sample.totals().events();
    if (byCluster.length == 0
        || !sample.hasArmValues()
        || Arrays.stream(byCluster).anyMatch(count -> count % 1 != 0)) {
      return FewEvents.NONE;
    }
    double[] events = comparison.armTotals(byCluster);
    double[] persons = comparison.persons();
    double[] steps =
        FewEvents.rowShares(moments.clusters(), 0, moments.clusters().count(), assignment::arm);
    Completion completion = sample.completion();
    if (completion != null) {
      ArmSummary observed = completion.observedIn(comparison);
      double[] seen = {observed.control().persons(), observed.treated().persons()};
      return FewEvents.of(
          events, seen, Vectors.product(steps, MathArrays.ebeDivide(persons, seen)));
    }
    ArmPairs pairs = sample.pairs();
    if (sample.totals().exposures().length == 0
        || (pairs != null && pairs.kind() == PseudoOutcome.Kind.CUMULATIVE_RISK)) {
      return FewEvents.of(events, persons, steps);
    }
    double[] time = comparison.armTotals(sample.totals().exposures());
    // An event at a random time shortens a follow-up by 1 / sqrt(3) of it, in root mean square.
    Arrays.setAll(
        steps,
        arm ->
            pairs == null ? 1 / time[arm] : steps[arm] * time[arm] / persons[arm] / Math.sqrt(3));
    return FewEvents.of(events, Vectors.filled(2, Double.POSITIVE_INFINITY), steps);
  }

  @Override
  public Estimate estimate() {
    return complier == null ? analysis.estimate() : complier.estimate();
  }

  /** Returns the factor from the analysis's scores to the estimate's. */
  double scale() {
    return complier == null ? 1 : complier.scale();
  }

  /** Returns the analysis's coefficients on the adjusted cluster means. */
  double[] coefficients() {
    return analysis.fit().regression().contrast().coefficients();
  }

  @Override
  public ArmSummary arms() {
    Completion completion = comparison.sample().completion();
    return completion == null
        ? ArmSummary.of(moments, analysis.assignment())
        : completion.observedIn(comparison);
  }

  @Override
  public Linearization linearization() {
    return analysis.linearization();
  }

  @Override
  public Variance variance() {
    return analysis.variance();
  }

  @Override
  public Model model() {
    return analysis.model();
  }

  @Override
  public SeType seType() {
    return analysis.seType();
  }

  @Override
  public int smallBlocks() {
    return analysis.assignment().smallBlocks();
  }

  @Override
  public double[][] slopes() {
    AdjustedMeans fit = analysis.fit();
    double[][] slopes = new double[fit.slopes().length][];
    Arrays.setAll(slopes, pool -> fit.regression().factor(pool).markDropped(fit.slopes()[pool]));
    return slopes;
  }

  @Override
  public Cautions cautions(double alpha) {
    return Cautions.of(this, alpha);
  }

  @Override
  public JointCovariance.Member member(int[] armKeys) {
    return new JointCovariance.Member(analysis, scale(), comparison.units(), armKeys);
  }

  static AndersonRubin andersonRubin(List<ParallelEffect> effects) {
    ParallelEffect[] parts = new ParallelEffect[2 * effects.size()];
    for (int k = 0; k < effects.size(); k++) {
      ParallelEffect whole = effects.get(k);
      List<Analysis> tested = Objects.requireNonNull(whole.complier).tested();
      for (int part = 0; part < 2; part++) {
        parts[part * effects.size() + k] =
            new ParallelEffect(whole.comparison, whole.moments, tested.get(part), whole.complier);
      }
    }
    return new AndersonRubin(
        effects.stream().map(ParallelEffect::estimate).toList(),
        Effect.jointly(List.of(parts)).covariance());
  }
}
