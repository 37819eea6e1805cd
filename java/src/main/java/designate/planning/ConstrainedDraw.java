package designate.planning;

import designate.parallel.Task;
import designate.randomization.Allocation;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.random.RandomGenerator;

/** Scores the assignments, keeps the best share of them with all ties, and draws one of those. */
public final class ConstrainedDraw implements Task<ConstrainedDraw.Result> {
  private static final int ASSIGNMENTS_IN_STEP = 100;

  // Scores that differ by less are tied. They are in squared standard deviations.
  private static final double TIE = 1e-9;

  private final Allocation allocation;
  private final BalanceScore score;
  private final double keep;
  private final Candidates candidates;
  private final double[] scores;
  private final double lot;

  /**
   * The draw.
   *
   * @param assignment each cluster's arm
   * @param scores the score of every assignment considered
   * @param cutoff the highest score kept
   * @param kept the assignments from which it was drawn
   */
  public record Result(int[] assignment, double[] scores, double cutoff, KeptSet kept) {}

  /** Prepares to consider at most a given number of assignments, and to keep a share of them. */
  public ConstrainedDraw(
      Allocation allocation, BalanceScore score, int most, double keep, RandomGenerator random) {
    this.allocation = allocation;
    this.score = score;
    this.keep = keep;
    candidates = Candidates.of(allocation, most, random);
    scores = new double[candidates.count()];
    lot = random.nextDouble();
  }

  @Override
  public int steps() {
    return (scores.length - 1) / ASSIGNMENTS_IN_STEP + 1;
  }

  @Override
  public void run(int step) {
    int end = Math.min(scores.length, (step + 1) * ASSIGNMENTS_IN_STEP);
    for (int index = step * ASSIGNMENTS_IN_STEP; index < end; index++) {
      scores[index] = score.of(candidates.get(index));
    }
  }

  @Override
  public Result result() {
    double[] sorted = Arrays.stream(scores).sorted().toArray();
    double cutoff = sorted[Math.max(1, (int) Math.ceil(keep * sorted.length - TIE)) - 1];
    int[] best =
        IntStream.range(0, scores.length)
            .filter(index -> scores[index] <= cutoff + TIE * (1 + cutoff))
            .toArray();
    Candidates kept = new Candidates(best.length, k -> candidates.get(best[k]));
    return new Result(
        kept.get((int) (lot * best.length)), scores, cutoff, new KeptSet(allocation, kept));
  }
}
