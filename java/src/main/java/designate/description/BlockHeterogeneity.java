package designate.description;

import designate.inference.Analysis;
import designate.inference.BlockDeviations;
import designate.inference.Estimate;
import designate.inference.JointTest;
import designate.inference.Options;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * The test that the blocks have one effect.
 *
 * @param tested the blocks that take part
 * @param test the test, if there are two or more of them and one has a standard error above zero
 */
public record BlockHeterogeneity(int[] tested, Optional<JointTest> test) {
  /** Tests an analysis, given its blocks' effects with calibrated errors. */
  public static BlockHeterogeneity of(Analysis analysis, List<Estimate> effects) {
    Options options = analysis.options();
    if (options.isFirstEdition() || JointTest.errorsArePrecise(effects)) {
      return among(effects, effect -> effect.standardError() > 0, JointTest::ofEqualIndependent);
    }
    // With slopes of its own, each block is a trial apart, and has no residuals under one effect.
    return among(
        options.slopes() == Options.Slopes.BLOCK ? effects : BlockDeviations.of(analysis),
        effect -> effect.standardError() >= 0,
        JointTest::ofEqualPooled);
  }

  private static BlockHeterogeneity among(
      List<Estimate> effects,
      Predicate<Estimate> usable,
      Function<List<Estimate>, JointTest> test) {
    int[] blocks =
        IntStream.range(0, effects.size()).filter(b -> usable.test(effects.get(b))).toArray();
    List<Estimate> tested = Arrays.stream(blocks).mapToObj(effects::get).toList();
    boolean defined = blocks.length > 1 && tested.stream().anyMatch(e -> e.standardError() > 0);
    return new BlockHeterogeneity(
        blocks, defined ? Optional.of(test.apply(tested)) : Optional.empty());
  }
}
