package designate.pseudo;

import java.util.function.IntToDoubleFunction;

/**
 * Aalen and Johansen's (1978) cumulative incidence F of one cause, weighted by the rows' shares. F
 * sums S_(k-1) g_k, where S is the share free of every event and g the cause's hazard.
 */
final class AalenJohansen implements EventCurve {
  private final OrderedRows rows;
  private final KaplanMeier anyEvent;
  private final double[] atRisk;
  private final double[] hazard;
  private final double[] incidence;

  AalenJohansen(OrderedRows rows) {
    this.rows = rows;
    anyEvent = new KaplanMeier(rows.withAnyEvent());
    atRisk = rows.sharesAtRisk();
    hazard = rows.sharesEnding(true);
    incidence = new double[hazard.length];
    for (int k = 0; k < hazard.length; k++) {
      hazard[k] = hazard[k] > 0 ? hazard[k] / atRisk[k] : 0;
      incidence[k] = incidenceAfter(k - 1) + anyEvent.after(k - 1) * hazard[k];
    }
  }

  private double incidenceAfter(int level) {
    return level < 0 ? 0 : incidence[level];
  }

  @Override
  public double after(int level) {
    return 1 - incidenceAfter(level);
  }

  @Override
  public double at(double time) {
    return after(rows.levels().upTo(time) - 1);
  }

  @Override
  public boolean reaches(double time) {
    return anyEvent.reaches(time);
  }

  @Override
  public double areaTo(double horizon) {
    return horizon - laterGains(horizon, timeLeft(horizon))[0];
  }

  @Override
  public double[] risks(double horizon) {
    return pseudoOutcomes(horizon, k -> 1);
  }

  /** Returns the area under F up to a horizon, plus its derivative in each row's share. */
  double[] timesLost(double horizon) {
    return pseudoOutcomes(horizon, timeLeft(horizon));
  }

  private IntToDoubleFunction timeLeft(double horizon) {
    return k -> Math.max(0, horizon - rows.levels().values()[k]);
  }

  // The sum of each rise of F times its worth, from each level on and up to the horizon.
  private double[] laterGains(double horizon, IntToDoubleFunction worth) {
    double[] gains = new double[hazard.length + 1];
    for (int k = rows.levels().upTo(horizon) - 1; k >= 0; k--) {
      gains[k] = gains[k + 1] + anyEvent.after(k - 1) * hazard[k] * worth.applyAsDouble(k);
    }
    return gains;
  }

  // A row moves the cause's hazard at a level, and through S all the gains after it.
  private double[] pseudoOutcomes(double horizon, IntToDoubleFunction worth) {
    double[] gains = laterGains(horizon, worth);
    double[] outcomes = anyEvent.pseudoOutcomes(gains[0], horizon, k -> -gains[k + 1]);
    double[] ifFailed = new double[hazard.length];
    double[] whileAtRisk = new double[hazard.length];
    int count = rows.levels().upTo(horizon);
    double sum = 0;
    for (int k = 0; k < hazard.length; k++) {
      if (k < count && hazard[k] > 0) {
        ifFailed[k] = anyEvent.after(k - 1) * worth.applyAsDouble(k) / atRisk[k];
        sum += ifFailed[k] * hazard[k];
      }
      whileAtRisk[k] = sum;
    }
    for (int i = 0; i < outcomes.length; i++) {
      int k = rows.level()[i];
      outcomes[i] += (rows.event()[i] ? ifFailed[k] : 0) - whileAtRisk[k];
    }
    return outcomes;
  }
}
