package designate.design;

import designate.inference.Analysis;
import designate.inference.AndersonRubin;
import designate.inference.CovariateDf;
import designate.inference.Estimate;
import designate.inference.JointEstimates;
import designate.inference.JointTest;
import designate.inference.Options;
import designate.moments.DesignException;
import designate.numeric.Vectors;
import designate.variance.SeType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * Contrasts and joint tests among arms. Within a sample, a contrast is made of direct comparisons
 * of the arms that are in it, in the blocks that hold them all. An arm that cancels, as the control
 * does from B less A, lends it neither rows nor df.
 */
public final class ArmContrasts {
  private static final double CANCELLED = 1e-12;

  private final List<Sample> samples;
  private final int control;
  private final Options options;
  private final Map<List<Integer>, ParallelEffect> effects = new HashMap<>();
  private @Nullable ArmContrasts calibrated;

  /**
   * A contrast or a test.
   *
   * @param <T> its type
   * @param value its result
   * @param lackingBlocks the blocks that it leaves out, by their numbers in the roster
   * @param seTypes the standard errors of its comparisons
   */
  public record Result<T>(T value, int[] lackingBlocks, List<SeType> seTypes) {}

  /** Prepares contrasts among the effects of some samples' arms against the control. */
  public ArmContrasts(List<Sample> samples, int control, Options options) {
    this.samples = samples;
    this.control = control;
    this.options = options;
  }

  /**
   * Estimates a combination of effects.
   *
   * @param weights by sample and arm; the control's own is ignored
   */
  public Result<Estimate> combine(double[][] weights) {
    Terms terms = terms(weights);
    JointEstimates bySample = bySample(terms.pieces(), terms.loadings(), terms.ends());
    return result(bySample.combine(Vectors.filled(terms.ends().size(), 1)), terms.pieces());
  }

  /** Returns the Anderson-Rubin test of a combination of complier effects. */
  public AndersonRubin.Result testCompliers(double[][] weights, Estimate sum, double alpha) {
    Terms terms = terms(weights);
    return Effect.andersonRubin(terms.pieces()).test(terms.loadings(), sum, alpha);
  }

  // Several contrasts as a map from their direct comparisons.
  private record Stack(List<ParallelEffect> pieces, DMatrixRMaj map) {}

  private Stack stack(List<double[][]> contrasts) {
    List<Terms> terms = contrasts.stream().map(this::terms).toList();
    List<ParallelEffect> pieces =
        terms.stream().flatMap(own -> own.pieces().stream()).distinct().toList();
    DMatrixRMaj map = new DMatrixRMaj(terms.size(), pieces.size());
    for (int c = 0; c < terms.size(); c++) {
      Terms own = terms.get(c);
      for (int p = 0; p < own.loadings().length; p++) {
        map.set(c, pieces.indexOf(own.pieces().get(p)), own.loadings()[p]);
      }
    }
    return new Stack(pieces, map);
  }

  /** Returns contrasts of complier effects whose Wald test of some values is Anderson-Rubin's. */
  public JointEstimates compliersUnder(List<double[][]> contrasts, double[] values) {
    Stack stack = stack(contrasts);
    double[][] rows = stack.map().get2DData();
    JointEstimates joint = Effect.andersonRubin(stack.pieces()).under(rows, values);
    List<Estimate> sums = new ArrayList<>();
    for (int c = 0; c < rows.length; c++) {
      Estimate sum = joint.combine(rows[c]);
      sums.add(
          new Estimate(sum.value(), sum.standardError(), combine(contrasts.get(c)).value().df()));
    }
    return new JointEstimates(sums, mapped(joint, stack.map()));
  }

  /** Estimates several combinations, each as {@link #combine} does, with their covariance. */
  public JointEstimates combineJointly(List<double[][]> contrasts) {
    Stack stack = stack(contrasts);
    double[][] covariance = mapped(Effect.jointly(stack.pieces()), stack.map());
    // Making the whole matrix positive may change a contrast's variance, so each gets its own back.
    List<Estimate> estimates = contrasts.stream().map(own -> combine(own).value()).toList();
    double[] scales = new double[estimates.size()];
    Arrays.setAll(
        scales,
        c ->
            covariance[c][c] > 0
                ? estimates.get(c).standardError() / Math.sqrt(covariance[c][c])
                : 0);
    for (int c = 0; c < scales.length; c++) {
      covariance[c] = MathArrays.scale(scales[c], Vectors.product(covariance[c], scales));
    }
    return new JointEstimates(estimates, covariance);
  }

  // A contrast as a sum of direct comparisons. Those of each sample stop at one of the ends.
  private record Terms(List<ParallelEffect> pieces, double[] loadings, List<Integer> ends) {}

  private Terms terms(double[][] weights) {
    List<ParallelEffect> pieces = new ArrayList<>();
    DoubleStream.Builder loadings = DoubleStream.builder();
    List<Integer> ends = new ArrayList<>();
    for (int s = 0; s < weights.length; s++) {
      int[] arms = armsIn(s, weights[s]);
      if (arms.length == 0) {
        continue;
      }
      int reference = Arrays.binarySearch(arms, control) >= 0 ? control : smallest(s, arms);
      for (int arm : arms) {
        if (arm != reference) {
          pieces.add(effect(s, arm, reference, arms));
          loadings.add(weights[s][arm]);
        }
      }
      ends.add(pieces.size());
    }
    return new Terms(pieces, loadings.build().toArray(), ends);
  }

  private static double[][] mapped(JointEstimates joint, DMatrixRMaj map) {
    DMatrixRMaj half = CommonOps_DDRM.mult(map, new DMatrixRMaj(joint.covariance()), null);
    return CommonOps_DDRM.multTransB(half, map, null).get2DData();
  }

  // Each sample's share of the contrast is one estimate, with the df of all its arms.
  private static JointEstimates bySample(
      List<ParallelEffect> pieces, double[] loadings, List<Integer> ends) {
    JointEstimates joint = Effect.jointly(pieces);
    List<Estimate> sums = new ArrayList<>();
    DMatrixRMaj map = new DMatrixRMaj(ends.size(), loadings.length);
    for (int s = 0; s < ends.size(); s++) {
      int from = s == 0 ? 0 : ends.get(s - 1);
      int to = ends.get(s);
      double[] own = new double[loadings.length];
      System.arraycopy(loadings, from, own, from, to - from);
      System.arraycopy(own, 0, map.data, s * own.length, own.length);
      Estimate sum = joint.combine(own);
      double df = ContrastDf.of(pieces.subList(from, to), Arrays.copyOfRange(loadings, from, to));
      sums.add(new Estimate(sum.value(), sum.standardError(), df));
    }
    double[][] covariance = mapped(joint, map);
    for (int s = 0; s < covariance.length; s++) {
      covariance[s][s] = Math.pow(sums.get(s).standardError(), 2);
    }
    return new JointEstimates(sums, covariance);
  }

  /**
   * Returns the width of a contrast's calibrated interval over that of its design interval, if the
   * design interval may be too short.
   */
  public OptionalDouble muchWiderCalibrated(
      double[][] weights, Result<Estimate> contrast, double alpha) {
    if (!contrast.seTypes().contains(SeType.DESIGN)) {
      return OptionalDouble.empty();
    }
    if (calibrated == null) {
      Options plain = options.unrefined().with(CovariateDf.COLUMNS).with(SeType.CALIBRATED);
      calibrated = new ArmContrasts(samples, control, plain);
    }
    try {
      double ratio =
          calibrated.combine(weights).value().margin(alpha) / contrast.value().margin(alpha);
      return ratio > options.toleratedWidening()
          ? OptionalDouble.of(ratio)
          : OptionalDouble.empty();
    } catch (DesignException undefined) {
      return OptionalDouble.empty();
    }
  }

  /**
   * Tests that some arms of a sample, given in ascending order, have the same effect. For complier
   * effects it can be Anderson and Rubin's test.
   */
  public Result<JointTest> testEqual(int sample, int[] arms, boolean andersonRubin) {
    List<ParallelEffect> pieces = new ArrayList<>();
    boolean complier = samples.get(sample).hasReceipt();
    int[] among = complier ? withControl(arms) : arms;
    int reference = complier ? control : smallest(sample, arms);
    for (int arm : arms) {
      if (arm != reference) {
        pieces.add(effect(sample, arm, reference, among));
      }
    }
    JointEstimates all =
        andersonRubin ? Effect.andersonRubin(pieces).underEquality() : Effect.jointly(pieces);
    JointEstimates joint = all.withDfAtMost(leastDf(sample, among));
    return result(complier ? joint.testEqual() : joint.testZero(), pieces);
  }

  // A complier effect is a ratio of two comparisons with the control, which so never cancels.
  private int[] armsIn(int sample, double[] weights) {
    int[] arms =
        IntStream.range(0, weights.length).filter(a -> a != control && weights[a] != 0).toArray();
    boolean cancels = cancel(Vectors.gather(weights, arms));
    // Among three arms or more, effects that belong to pairs would depend on the reference chosen.
    boolean needsControl =
        samples.get(sample).hasReceipt()
            || (arms.length > 2 && !samples.get(sample).hasArmValues());
    return arms.length == 0 || (cancels && !needsControl) ? arms : withControl(arms);
  }

  /** Returns whether some arms' weights sum to zero, so that their common reference drops out. */
  static boolean cancel(double[] weights) {
    return Math.abs(StatUtils.sum(weights)) <= CANCELLED * Math.sqrt(StatUtils.sumSq(weights));
  }

  private int[] withControl(int[] arms) {
    return IntStream.concat(Arrays.stream(arms), IntStream.of(control)).sorted().toArray();
  }

  private int smallest(int index, int[] arms) {
    Sample sample = samples.get(index);
    int[] blocks = new Comparison(sample, arms[0], arms[1], arms).blocks();
    int[] counts = new int[arms[arms.length - 1] + 2];
    for (int j = 0; j < sample.units().length; j++) {
      if (Arrays.binarySearch(blocks, sample.block(j)) >= 0) {
        counts[Math.min(sample.arm(j), counts.length - 1)]++;
      }
    }
    return Arrays.stream(arms).reduce((a, b) -> counts[b] < counts[a] ? b : a).orElseThrow();
  }

  // A joint test has the df of its weakest pair, which has the smallest arm in it.
  private double leastDf(int sample, int[] arms) {
    double least = Double.POSITIVE_INFINITY;
    if (arms.length > 2) {
      int smallest = smallest(sample, arms);
      for (int arm : arms) {
        if (arm != smallest) {
          Analysis pair =
              samples.get(sample).hasReceipt()
                  ? new Comparison(samples.get(sample), arm, smallest, arms).analyse(options)
                  : effect(sample, arm, smallest, arms).analysis();
          least = Math.min(least, pair.estimate().df());
        }
      }
    }
    return least;
  }

  private ParallelEffect effect(int sample, int arm, int reference, int[] among) {
    return effects.computeIfAbsent(
        IntStream.concat(IntStream.of(sample, arm, reference), Arrays.stream(among))
            .boxed()
            .toList(),
        key -> Effect.of(new Comparison(samples.get(sample), arm, reference, among), options));
  }

  private static <T> Result<T> result(T value, List<ParallelEffect> pieces) {
    return new Result<>(
        value,
        pieces.stream()
            .flatMapToInt(piece -> Arrays.stream(piece.comparison().lackingBlocks()))
            .distinct()
            .sorted()
            .toArray(),
        pieces.stream().map(piece -> piece.analysis().seType()).distinct().toList());
  }
}
