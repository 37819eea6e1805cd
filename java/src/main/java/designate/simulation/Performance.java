package designate.simulation;

import designate.estimate.Model;
import designate.inference.Estimate;
import designate.moments.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;

/** How one method did over the assignments for which it was defined. */
public final class Performance {
  private final List<Analysed> analysed = new ArrayList<>();
  private final boolean exact;
  private @Nullable Problem problem;

  /**
   * A simulated quantity.
   *
   * @param value its value
   * @param error its Monte Carlo standard error, zero if every assignment was enumerated
   */
  public record Figure(double value, double error) {}

  sealed interface Draw permits Analysed, Failed {}

  record Analysed(
      Model model,
      double estimand,
      Estimate estimate,
      boolean covers,
      boolean rejects,
      boolean flagged)
      implements Draw {}

  record Failed(Problem problem) implements Draw {}

  Performance(Draw[] draws, boolean exact) {
    this.exact = exact;
    for (Draw draw : draws) {
      if (draw instanceof Analysed done) {
        analysed.add(done);
      } else if (draw instanceof Failed failed) {
        problem = failed.problem();
      }
    }
  }

  /** Returns the number of assignments for which the method was defined. */
  public int draws() {
    return analysed.size();
  }

  /** Returns why the method was undefined for some assignment, if it was. */
  public Optional<Problem> problem() {
    return Optional.ofNullable(problem);
  }

  /** Returns the model used, if the method was ever defined. */
  public Optional<Model> model() {
    return analysed.stream().findFirst().map(Analysed::model);
  }

  /** Returns the true effect that the model targets. */
  public double estimand() {
    return analysed.isEmpty() ? Double.NaN : analysed.get(0).estimand();
  }

  /** Returns the mean error of the estimate. */
  public Figure bias() {
    return mean(draw -> draw.estimate().value() - draw.estimand());
  }

  /** Returns the standard deviation of the estimate. */
  public Figure trueStandardError() {
    double centre = mean(draw -> draw.estimate().value()).value();
    Figure squares = mean(draw -> Math.pow(draw.estimate().value() - centre, 2));
    double deviation = Math.sqrt(squares.value() * (exact ? 1 : draws() / (draws() - 1.0)));
    return new Figure(deviation, squares.error() == 0 ? 0 : squares.error() / (2 * deviation));
  }

  /** Returns the mean of the estimated standard error. */
  public Figure meanStandardError() {
    return mean(draw -> draw.estimate().standardError());
  }

  /** Returns the share of intervals that hold the estimand. */
  public Figure coverage() {
    return mean(draw -> draw.covers() ? 1 : 0);
  }

  /** Returns the share of tests that reject a zero effect. */
  public Figure rejection() {
    return mean(draw -> draw.rejects() ? 1 : 0);
  }

  /** Returns the share of intervals that come with a notice that they may be too short. */
  public Figure flagged() {
    return mean(draw -> draw.flagged() ? 1 : 0);
  }

  /** Returns the share of intervals that miss the estimand and are not so flagged. */
  public Figure silentMisses() {
    return mean(draw -> draw.covers() || draw.flagged() ? 0 : 1);
  }

  private Figure mean(ToDoubleFunction<Analysed> quantity) {
    double[] values = analysed.stream().mapToDouble(quantity).toArray();
    double error = Math.sqrt(StatUtils.variance(values) / values.length);
    return new Figure(StatUtils.mean(values), exact && values.length > 0 ? 0 : error);
  }
}
