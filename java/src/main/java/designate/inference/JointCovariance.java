package designate.inference;

import designate.estimate.Assignment;
import designate.linearization.Linearization;
import designate.linearization.SingleUnits;
import designate.linearization.Units;
import designate.moments.Clusters;
import designate.numeric.Spectrum;
import designate.numeric.Vectors;
import designate.variance.Variance;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The covariance of several estimates from one trial: the products of their scores on the clusters
 * that they share.
 *
 * <p>A block can have one score in one estimate, while its clusters each have their own in another.
 * The first estimate's score is then split by cluster: a cluster with company in its cell gets its
 * own residual, and a cluster alone in its cell gets the whole block's score.
 */
public final class JointCovariance {
  private static final double[] NONE = {};

  private JointCovariance() {}

  /**
   * An estimate's place in the whole trial.
   *
   * @param standardError its standard error before scaling, with all that its scores leave out
   * @param linearization its units and their terms
   * @param variance its scores
   * @param fewEvents what one more event would do to it and to others that share an arm
   * @param scale the factor from all those to the estimate's own
   * @param unitKeys each unit's number in the whole trial, ascending
   * @param armKeys for the control and the treated arm, a number that is the same wherever those
   *     persons' outcomes are
   */
  public record Member(
      double standardError,
      Linearization linearization,
      Variance variance,
      FewEvents fewEvents,
      double scale,
      int[] unitKeys,
      int[] armKeys) {
    /** Places a multiple of an analysis's estimate. */
    public Member(Analysis analysis, double scale, int[] unitKeys, int[] armKeys) {
      this(
          analysis.estimate().standardError(),
          analysis.linearization(),
          analysis.variance(),
          analysis.fewEvents(),
          scale,
          unitKeys,
          armKeys);
    }
  }

  /** Returns the covariance matrix, which is positive semi-definite where it is defined. */
  public static double[][] of(List<Member> members) {
    int size = members.size();
    // Where clusters have several units, all estimates already have a score for every cluster.
    boolean split = size > 1 && members.get(0).linearization.units().map() instanceof SingleUnits;
    List<Scores> scores = split ? members.stream().map(Scores::new).toList() : List.of();
    double[][] covariance = new double[size][size];
    for (int a = 0; a < size; a++) {
      for (int b = 0; b <= a; b++) {
        Member one = members.get(a);
        Member other = members.get(b);
        double product = one.standardError * other.standardError;
        if (a != b && product > 0) {
          product =
              split ? scores.get(a).times(scores.get(b)) : one.variance.covariance(other.variance);
          product += ofFewEvents(one, other);
        }
        covariance[a][b] = product * one.scale * other.scale + 0.0;
        covariance[b][a] = covariance[a][b];
      }
    }
    if (split) {
      makePositive(covariance);
    }
    return covariance;
  }

  // One more event in an arm that two estimates share would move them both.
  private static double ofFewEvents(Member one, Member other) {
    double sum = 0;
    for (int arm = 0; arm < 2; arm++) {
      for (int otherArm = 0; otherArm < 2; otherArm++) {
        if (one.armKeys()[arm] == other.armKeys()[otherArm]) {
          sum += one.fewEvents().score(arm) * other.fewEvents().score(otherArm);
        }
      }
    }
    return sum;
  }

  // Split scores can leave a negative eigenvalue. Clipping it changes correlations, not variances.
  private static void makePositive(double[][] covariance) {
    int size = covariance.length;
    DMatrixRMaj correlation = CommonOps_DDRM.identity(size);
    for (int a = 0; a < size; a++) {
      for (int b = 0; b < size; b++) {
        if (covariance[a][b] != 0) {
          correlation.set(
              a, b, covariance[a][b] / Math.sqrt(covariance[a][a]) / Math.sqrt(covariance[b][b]));
        }
      }
    }
    Spectrum spectrum = new Spectrum(correlation);
    if (spectrum.smallest() > -1e-12) {
      return;
    }
    double[][] clipped = new double[size][];
    double[] scales = new double[size];
    for (int a = 0; a < size; a++) {
      double[] unit = new double[size];
      unit[a] = 1;
      clipped[a] = spectrum.apply(value -> Math.max(value, 0), unit);
      scales[a] = Math.sqrt(covariance[a][a] / clipped[a][a]);
    }
    for (int a = 0; a < size; a++) {
      for (int b = 0; b < a; b++) {
        covariance[a][b] = clipped[a][b] * scales[a] * scales[b];
        covariance[b][a] = covariance[a][b];
      }
    }
  }

  /** One estimate's scores, by block where a block is an owner and by cluster everywhere. */
  private static final class Scores {
    private final Member member;
    private final Units units;
    private final Assignment assignment;
    private final double[] scores;
    private final double[] cellResiduals;

    Scores(Member member) {
      this.member = member;
      units = member.linearization().units();
      assignment = SingleUnits.of(units).projection().assignment();
      scores = member.variance().scores();
      cellResiduals =
          Vectors.product(
              units.coefficients(), assignment.cells().residuals(member.linearization().terms()));
    }

    private boolean isOwner(int block) {
      return units.shareOwner(assignment.clusters(), block);
    }

    private boolean isCentredInBlocks() {
      return SingleUnits.of(units).centre() == SingleUnits.Centre.BLOCK;
    }

    private double inCell(int cluster) {
      return assignment.cells().count(assignment.cells().of(cluster));
    }

    // This estimate's piece on a cluster that the other scores by itself, in a cell of that size.
    private double piece(int cluster, double otherInCell) {
      int block = assignment.clusters().block(cluster);
      if (!isOwner(block)) {
        return scores[cluster];
      }
      double own = inCell(cluster);
      double centred = own > 1 ? own : Math.max(otherInCell, 2);
      return Math.sqrt(centred / (centred - 1))
          * (own > 1 ? cellResiduals[cluster] : scores[assignment.clusters().start(block)]);
    }

    double times(Scores other) {
      Clusters mine = assignment.clusters();
      Clusters theirs = other.assignment.clusters();
      int[] twins = twins(other);
      boolean restricted = isCentredInBlocks() && other.isCentredInBlocks();
      double sum = 0;
      for (int block = 0; block < mine.blocks(); block++) {
        double[] correlations = restricted ? residualCorrelations(block, theirs, twins) : NONE;
        for (int j = mine.start(block); j < mine.end(block); j++) {
          int k = twins[j];
          if (k < 0) {
            continue;
          }
          if (isOwner(block) && other.isOwner(theirs.block(k))) {
            sum += scores[mine.start(block)] * other.scores[theirs.start(theirs.block(k))];
            break;
          }
          double product = piece(j, other.inCell(k)) * other.piece(k, inCell(j));
          sum += correlations.length == 0 ? product : product / correlations[j - mine.start(block)];
        }
      }
      return sum;
    }

    // Each cluster's number in the other estimate, or -1.
    private int[] twins(Scores other) {
      int[] keys = member.unitKeys();
      int[] otherKeys = other.member.unitKeys();
      int[] twins = new int[keys.length];
      int k = 0;
      for (int j = 0; j < keys.length; j++) {
        while (k < otherKeys.length && otherKeys[k] < keys[j]) {
          k++;
        }
        twins[j] = k < otherKeys.length && otherKeys[k] == keys[j] ? k : -1;
      }
      return twins;
    }

    // A restricted residual is taken from the mean of the block's own two arms. Where two estimates
    // have different clusters in a block, a shared cluster's residuals are only partly correlated
    // (by a half in pairs), and their product understates the covariance by that factor.
    private double[] residualCorrelations(int block, Clusters theirs, int[] twins) {
      Clusters mine = assignment.clusters();
      int[] shared =
          IntStream.range(mine.start(block), mine.end(block)).filter(j -> twins[j] >= 0).toArray();
      if (shared.length == 0) {
        return NONE;
      }
      int otherBlock = theirs.block(twins[shared[0]]);
      if (shared.length == mine.countIn(block) && shared.length == theirs.countIn(otherBlock)) {
        return NONE;
      }
      double[] own = shares(mine, block);
      double[] other = shares(theirs, otherBlock);
      double overlap = 0;
      for (int j : shared) {
        overlap += own[j - mine.start(block)] * other[twins[j] - theirs.start(otherBlock)];
      }
      double ownSquares = Vectors.dot(own, own);
      double otherSquares = Vectors.dot(other, other);
      double[] correlations = new double[own.length];
      for (int j : shared) {
        double first = own[j - mine.start(block)];
        double second = other[twins[j] - theirs.start(otherBlock)];
        double correlation =
            (1 - first - second + overlap)
                / Math.sqrt((1 - 2 * first + ownSquares) * (1 - 2 * second + otherSquares));
        // It lies between a half and 1, but for rounding beside a cluster with all the weight.
        correlations[j - mine.start(block)] = correlation > 0.5 ? Math.min(correlation, 1) : 0.5;
      }
      return correlations;
    }

    private static double[] shares(Clusters clusters, int block) {
      return MathArrays.scale(
          1 / clusters.blockWeight(block),
          Arrays.copyOfRange(clusters.weights(), clusters.start(block), clusters.end(block)));
    }
  }
}
