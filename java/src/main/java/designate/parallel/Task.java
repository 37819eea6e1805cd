package designate.parallel;

/**
 * Long work cut into steps. Steps are independent and each fills its own part of the result, so
 * neither their order nor the number of threads can change it.
 *
 * @param <R> the type of the result
 */
public interface Task<R> {
  /** Returns the number of steps. */
  int steps();

  /** Runs one step. Different steps may run at the same time. */
  void run(int step);

  /** Returns the result, once every step has run. */
  R result();

  /** Returns a task whose result is already known. */
  static <R> Task<R> finished(R result) {
    return new Task<>() {
      @Override
      public int steps() {
        return 0;
      }

      @Override
      public void run(int step) {
        throw new IndexOutOfBoundsException(step);
      }

      @Override
      public R result() {
        return result;
      }
    };
  }

  /** Runs every step and returns the result. */
  default R complete(int threads) {
    Runner.runSteps(this, threads);
    return result();
  }
}
