package designate.description;

import designate.design.Comparison;
import designate.diagnostics.Balance;
import designate.diagnostics.Flow;
import designate.diagnostics.Influence;
import designate.diagnostics.LimitConditions;
import designate.diagnostics.SlopeDecomposition;
import designate.diagnostics.TreatmentCollinearity;
import designate.estimate.Level;
import designate.estimate.Model;
import designate.inference.Analysis;
import designate.inference.Estimate;
import designate.inference.JointTest;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.DesignException;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The checks of one estimate, and which of them give cause for concern.
 *
 * @param analysis the analysis that is checked
 * @param reported its estimate as the fit reports it, which an earlier release may have made
 * @param collinearity the covariates' collinearity with treatment
 * @param byLevel the estimates with slopes from persons and from cluster means; NaN if undefined
 * @param conditions the conditions of the limit theorem
 * @param influence each cluster's influence
 * @param balanceProbability the p-value of the joint test of balance, or NaN
 * @param flow the attrition of the analysed sample
 */
public record Diagnosis(
    Analysis analysis,
    Estimate reported,
    TreatmentCollinearity collinearity,
    List<Estimate> byLevel,
    LimitConditions conditions,
    Influence influence,
    double balanceProbability,
    Flow flow) {
  /** The levels from which slopes can come, in the order of the results. */
  public static final List<Level> LEVELS = List.of(Level.PERSON, Level.CLUSTER);

  /** A cause for concern. */
  public enum Concern {
    /** The standard error is zero. */
    EXACT_FIT,
    /** Over a fifth are not analysed, or the arms' shares are over five points apart. */
    ATTRITION,
    /** One cluster has over a quarter of the squared influence, and five times its share. */
    INFLUENCE,
    /** The spread of the weights in some cell is over 0.1. */
    UNEVEN_WEIGHTS,
    /** The ratio bias is over a tenth of the standard error. */
    RATIO_BIAS,
    /** The covariates explain over a fifth of treatment. */
    COLLINEARITY,
    /** The joint test of balance has a p-value below 0.01. */
    IMBALANCE,
    /** With many clusters, slopes from their means give a standard error a tenth smaller. */
    AGGREGATION,
    /** The test has fewer than 10 degrees of freedom. */
    FEW_DF
  }

  /** Checks the estimate of a comparison. */
  public static Diagnosis of(Comparison comparison, Options options, Estimate reported) {
    Analysis analysis = comparison.analyse(options);
    ClusterMoments pooled = analysis.moments().pooled();
    LimitConditions conditions = LimitConditions.of(analysis.linearized());
    Influence influence = Influence.of(analysis.linearized());
    if (reported.standardError() == 0) {
      // The residuals are then only rounding.
      int clusters = influence.shifts().length;
      double[] unknown = Vectors.filled(conditions.dominance().length, Double.NaN);
      conditions = new LimitConditions(unknown, conditions.weightSpread(), Double.NaN);
      influence =
          new Influence(
              influence.weightShares(), new double[clusters], Vectors.filled(clusters, Double.NaN));
    }
    return new Diagnosis(
        analysis,
        reported,
        new TreatmentCollinearity(pooled),
        LEVELS.stream().map(level -> atLevel(analysis, level)).toList(),
        conditions,
        influence,
        new Balance(pooled, analysis.assignment())
            .jointTest()
            .map(JointTest::probability)
            .orElse(Double.NaN),
        Flow.toAnalysis(comparison, options));
  }

  private static Estimate atLevel(Analysis analysis, Level level) {
    Options options = analysis.options().with(analysis.model()).with(analysis.seType()).with(level);
    try {
      return new Analysis(analysis.moments(), analysis.assignment(), options, analysis.givenSteps())
          .estimate();
    } catch (DesignException undefined) {
      return new Estimate(Double.NaN, Double.NaN, Double.NaN);
    }
  }

  /** Returns the slopes between clusters, within them and pooled. */
  public SlopeDecomposition slopes() {
    return SlopeDecomposition.of(
        analysis.moments().pooled(), analysis.fit().regression().sweep()::apply);
  }

  /** Returns the standard error with slopes from cluster means over that with the persons'. */
  public double aggregationRatio() {
    return byLevel.get(1).standardError() / byLevel.get(0).standardError();
  }

  /** Returns the R-squared of treatment on the covariates at one level. */
  public double explained(Level level) {
    return collinearity.explained(level, analysis.assignment());
  }

  /**
   * Returns the size of the ratio bias over the standard error; NaN but for the interacted model.
   */
  public double relativeBias() {
    return analysis.model() == Model.INTERACTED
        ? Math.abs(conditions.ratioBias() / reported.standardError())
        : Double.NaN;
  }

  /**
   * Returns the blocks, by their numbers in the comparison, in which a cell's weights are uneven.
   */
  public int[] unevenBlocks() {
    double[] spread = conditions.weightSpread();
    return IntStream.range(0, spread.length / 2)
        .filter(block -> spread[2 * block] > 0.1 || spread[2 * block + 1] > 0.1)
        .toArray();
  }

  /** Returns the causes for concern. A figure that is unknown gives none. */
  public List<Concern> concerns() {
    return Arrays.stream(Concern.values()).filter(this::holds).toList();
  }

  private boolean holds(Concern concern) {
    int clusters = influence.shifts().length;
    Level level = analysis.options().level();
    return switch (concern) {
      case EXACT_FIT -> reported.standardError() == 0;
      case ATTRITION ->
          flow.levels().stream()
              .anyMatch(
                  lost ->
                      lost.overall() > 0.2 + 1e-9
                          || Math.abs(lost.treated() - lost.control()) > 0.05 + 1e-9);
      case INFLUENCE ->
          influence.varianceShares()[mostInfluential()] > Math.max(0.25, 5.0 / clusters);
      case UNEVEN_WEIGHTS -> unevenBlocks().length > 0;
      case RATIO_BIAS -> relativeBias() > 0.1;
      case COLLINEARITY -> explained(level) > 0.2;
      case IMBALANCE -> balanceProbability < 0.01;
      case AGGREGATION ->
          level == Level.PERSON
              && clusters >= Math.max(40, 10 * collinearity.icc().kept().length)
              && aggregationRatio() < 0.9;
      case FEW_DF -> reported.df() < 10;
    };
  }

  private int mostInfluential() {
    double[] shifts = influence.shifts();
    int most = 0;
    for (int j = 1; j < shifts.length; j++) {
      most = Math.abs(shifts[j]) > Math.abs(shifts[most]) ? j : most;
    }
    return most;
  }
}
