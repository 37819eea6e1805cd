package designate.moments;

/** Thrown when a trial cannot be analysed as asked. */
public final class DesignException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final Problem problem;

  /** Creates the exception for a problem. */
  public DesignException(Problem problem) {
    super(problem.name());
    this.problem = problem;
  }

  /** Creates the exception for a problem, with the ids or values at fault. */
  public DesignException(Problem problem, String detail) {
    super(problem.name() + ": " + detail);
    this.problem = problem;
  }

  /** Throws the problem if the condition holds. */
  public static void throwIf(boolean condition, Problem problem) {
    if (condition) {
      throw new DesignException(problem);
    }
  }

  /** Returns the cause. */
  public Problem problem() {
    return problem;
  }
}
