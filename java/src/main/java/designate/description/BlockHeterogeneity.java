package designate.description;

import designate.inference.Analysis;
import designate.inference.BlockDeviations;
import designate.inference.Estimate;
import designate.inference.JointTest;
import designate.inference.Options;
import designate.moments.Clusters;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The test that the blocks have one effect, and the spread of their effects. */
public final class BlockHeterogeneity {
  private final Analysis analysis;
  private final boolean pooled;
  private final boolean fromResiduals;
  private final int[] tested;
  private final List<Estimate> effects;

  private BlockHeterogeneity(Analysis analysis, List<Estimate> own) {
    this.analysis = analysis;
    Options options = analysis.options();
    pooled = !options.isFirstEdition() && !JointTest.errorsArePrecise(own);
    // With slopes of its own, each block is a trial apart, and has no residuals under one effect.
    fromResiduals = pooled && options.slopes() != Options.Slopes.BLOCK;
    List<Estimate> all = fromResiduals ? BlockDeviations.of(analysis) : own;
    tested =
        IntStream.range(0, all.size())
            .filter(b -> pooled ? all.get(b).standardError() >= 0 : all.get(b).standardError() > 0)
            .toArray();
    effects = ofTested(all);
  }

  /** Compares an analysis's blocks, given their effects with calibrated errors. */
  public static BlockHeterogeneity of(Analysis analysis, List<Estimate> effects) {
    return new BlockHeterogeneity(analysis, effects);
  }

  private List<Estimate> ofTested(List<Estimate> all) {
    return Arrays.stream(tested).mapToObj(all::get).toList();
  }

  private boolean isDefined() {
    return tested.length > 1 && effects.stream().anyMatch(effect -> effect.standardError() > 0);
  }

  /** Returns the blocks that take part. */
  public int[] tested() {
    return tested;
  }

  /** Returns the test, if two or more take part and one has a standard error above zero. */
  public Optional<JointTest> test() {
    return isDefined()
        ? Optional.of(
            pooled ? JointTest.ofEqualPooled(effects) : JointTest.ofEqualIndependent(effects))
        : Optional.empty();
  }

  /** Returns the spread of the effects in the blocks that take part. */
  public BlockSpread spread(double alpha) {
    if (!isDefined()) {
      return BlockSpread.NONE;
    }
    if (!pooled) {
      Clusters clusters = analysis.assignment().clusters();
      return BlockSpread.ofPrecise(
          effects, Arrays.stream(tested).mapToDouble(clusters::blockWeight).toArray(), alpha);
    }
    return BlockSpread.ofPooled(
        effects,
        fromResiduals
            ? ofTested(BlockDeviations.ofUnitEffect(analysis))
            : Collections.nCopies(tested.length, new Estimate(1, 0, Double.NaN)),
        alpha);
  }
}
