package designate.pseudo;

import java.util.function.IntToDoubleFunction;

/** Kaplan and Meier's (1958) curve of some rows, weighted by their shares. */
final class KaplanMeier implements EventCurve {
  private final OrderedRows rows;
  private final double[] hazard;
  private final double[] survivors;
  private final double[] curve;

  KaplanMeier(OrderedRows rows) {
    this.rows = rows;
    hazard = rows.sharesEnding(true);
    survivors = rows.sharesEnding(false);
    curve = new double[hazard.length];
    // Summing from the end, and never subtracting, makes a curve that reaches 0 do so exactly.
    double atRisk = 0;
    for (int k = curve.length - 1; k >= 0; k--) {
      survivors[k] += atRisk;
      atRisk = survivors[k] + hazard[k];
      curve[k] = hazard[k] > 0 ? survivors[k] / atRisk : 1;
      hazard[k] = hazard[k] > 0 ? hazard[k] / atRisk : 0;
    }
    for (int k = 1; k < curve.length; k++) {
      curve[k] *= curve[k - 1];
    }
  }

  @Override
  public boolean reaches(double time) {
    return rows.lastLevel() >= rows.levels().before(time) || at(time) == 0;
  }

  @Override
  public double after(int level) {
    return level < 0 ? 1 : curve[level];
  }

  @Override
  public double at(double time) {
    return after(rows.levels().upTo(time) - 1);
  }

  @Override
  public double[] risks(double horizon) {
    double survival = at(horizon);
    return pseudoOutcomes(1 - survival, horizon, k -> survival);
  }

  /** Returns the hazard at a level. */
  double hazard(int level) {
    return hazard[level];
  }

  @Override
  public double areaTo(double horizon) {
    double[] areas = areasTo(horizon);
    return areas[areas.length - 1];
  }

  /** Returns the area under the curve from each level up to a horizon, and last from time 0. */
  double[] areasTo(double horizon) {
    double[] times = rows.levels().values();
    int count = rows.levels().upTo(horizon);
    double[] areas = new double[count + 1];
    double area = 0;
    double end = horizon;
    for (int k = count - 1; k >= 0; k--) {
      double start = Math.min(times[k], horizon);
      area += curve[k] * (end - start);
      areas[k] = area;
      end = start;
    }
    // A curve that never falls has the horizon as its area, with no rounding from the sum.
    areas[count] = after(count - 1) == 1 ? horizon : area + end;
    return areas;
  }

  /**
   * Returns a value plus its derivative in each row's share: the sum over event times k up to the
   * horizon of P_k (failed_k - atRisk_k h_k) / (n_k (1 - h_k)).
   *
   * @param sensitivity P_k, the derivative of the value in -log(1 - h_k)
   */
  double[] pseudoOutcomes(double value, double horizon, IntToDoubleFunction sensitivity) {
    double[] ifFailed = new double[curve.length];
    double[] whileAtRisk = new double[curve.length];
    int count = rows.levels().upTo(horizon);
    double sum = 0;
    for (int k = 0; k < curve.length; k++) {
      if (k < count && survivors[k] > 0) {
        ifFailed[k] = sensitivity.applyAsDouble(k) / survivors[k];
        sum += ifFailed[k] * hazard[k];
      }
      whileAtRisk[k] = sum;
    }
    double[] outcomes = new double[rows.count()];
    for (int i = 0; i < outcomes.length; i++) {
      int k = rows.level()[i];
      outcomes[i] = value + (rows.event()[i] ? ifFailed[k] : 0) - whileAtRisk[k];
    }
    return outcomes;
  }
}
