package designate.design;

import designate.estimate.Model;
import designate.moments.ClusterMoments;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.pseudo.PseudoOutcome;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The pseudo-outcomes of a sample. Each pair of arms has its own, made with the shares that one
 * model gives its rows in the blocks that hold both.
 *
 * @param kind what they estimate
 * @param columns the sample's moments with other outcomes. Pairs that share no arm can share one
 * @param pairs the pairs that have a block in common
 */
public record ArmPairs(PseudoOutcome.Kind kind, List<ClusterMoments> columns, List<Pair> pairs) {
  /**
   * Two arms.
   *
   * @param first the arm with the lower number
   * @param second the other
   * @param column the place of the moments that hold their pseudo-outcomes
   * @param model the model whose shares made those
   * @param blocks the number of blocks that hold both arms
   * @param endSteps for each arm, what one event would do to a risk that rests on few persons
   * @param problem why their effect is undefined, if it is
   */
  public record Pair(
      int first,
      int second,
      int column,
      Model model,
      int blocks,
      double[] endSteps,
      @Nullable Problem problem) {}

  /**
   * Returns the moments that hold a comparison's pseudo-outcomes.
   *
   * @throws DesignException if its effect is undefined, or its shares are not those that were used
   */
  ClusterMoments momentsFor(Comparison comparison, Model model) {
    Pair pair = pairOf(comparison);
    DesignException.throwIf(pair.blocks != comparison.blocks().length, Problem.SHARES_NEED_BLOCKS);
    DesignException.throwIf(pair.model != model, Problem.SHARES_NEED_MODEL);
    if (pair.problem != null) {
      throw new DesignException(pair.problem);
    }
    return columns.get(pair.column);
  }

  /** Returns a comparison's steps, the control's first. */
  double[] endSteps(Comparison comparison) {
    double[] steps = pairOf(comparison).endSteps;
    return comparison.control() < comparison.treated() ? steps : new double[] {steps[1], steps[0]};
  }

  private Pair pairOf(Comparison comparison) {
    int first = Math.min(comparison.treated(), comparison.control());
    int second = Math.max(comparison.treated(), comparison.control());
    return pairs.stream()
        .filter(p -> p.first == first && p.second == second)
        .findAny()
        .orElseThrow();
  }
}
