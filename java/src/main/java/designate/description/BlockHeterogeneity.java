package designate.description;

import designate.inference.Estimate;
import designate.inference.JointTest;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The test that the blocks have one effect.
 *
 * @param tested the blocks whose effects have a standard error above zero
 * @param test the test, if there are two or more of them
 */
public record BlockHeterogeneity(int[] tested, Optional<JointTest> test) {
  /** Tests the blocks' effects, which are independent. */
  public static BlockHeterogeneity of(List<Estimate> effects) {
    int[] usable =
        IntStream.range(0, effects.size())
            .filter(b -> effects.get(b).standardError() > 0)
            .toArray();
    List<Estimate> tested = Arrays.stream(usable).mapToObj(effects::get).toList();
    return new BlockHeterogeneity(
        usable,
        usable.length < 2 ? Optional.empty() : Optional.of(JointTest.ofEqualIndependent(tested)));
  }
}
