package designate.planning;

import designate.parallel.Task;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Answers many questions about power, one in each step. */
public final class PowerTable implements Task<List<PowerQuestion.Answer>> {
  private final List<PowerQuestion> questions;
  private final PowerQuestion.Answer[] answers;

  /**
   * A question that is refused.
   *
   * @param reason why
   * @param row its position
   */
  public record Refused(Refusal reason, int row) {}

  /** Prepares the answers. A question that is refused gets none. */
  public PowerTable(List<PowerQuestion> questions) {
    this.questions = questions;
    answers = new PowerQuestion.Answer[questions.size()];
  }

  /** Returns the first reason that holds of any question, with the first of which it holds. */
  public static Optional<Refused> firstRefused(List<PowerQuestion> questions) {
    for (Refusal reason : Refusal.values()) {
      for (int row = 0; row < questions.size(); row++) {
        if (questions.get(row).isRefusedFor(reason)) {
          return Optional.of(new Refused(reason, row));
        }
      }
    }
    return Optional.empty();
  }

  @Override
  public int steps() {
    return answers.length;
  }

  @Override
  public void run(int row) {
    PowerQuestion question = questions.get(row);
    boolean refused = Arrays.stream(Refusal.values()).anyMatch(question::isRefusedFor);
    answers[row] = refused ? PowerQuestion.Answer.NONE : question.answer();
  }

  @Override
  public List<PowerQuestion.Answer> result() {
    return List.of(answers);
  }
}
