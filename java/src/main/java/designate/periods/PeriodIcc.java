package designate.periods;

import designate.design.Sample;
import designate.estimate.Covariates;
import designate.estimate.Level;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * How alike the outcomes of one cluster are, by the method of moments, about the mean of each
 * condition in each stratum. Where the same persons recur, their own correlation over time adds its
 * share, over the unit's size, to that between periods.
 *
 * @param within the correlation of two persons in one period, cut off at 0; NaN where no unit has
 *     two persons or nothing varies
 * @param between that of two persons in different periods, from 0 up to {@code within}; NaN too
 *     where no cluster has two periods
 * @param variance the variance of one person's outcome
 */
public record PeriodIcc(double within, double between, double variance) {
  // Below this share of the outcome's squares, what the means leave is rounding.
  private static final double NOISE = 1e-22;
  private static final double NO_WEIGHT = 1e-12;

  /** Returns the cluster autocorrelation, between over within; NaN if that is 0. */
  public double autocorrelation() {
    return between / within;
  }

  /** Estimates them from all of a sample's periods, without its covariates. */
  public static PeriodIcc of(Timeline timeline, Sample sample) {
    Panel panel = Panel.ofAll(timeline, sample);
    ClusterMoments outcome = panel.moments().column(panel.moments().covariates());
    int[] conditions = panel.conditions();
    Residuals residuals = new Residuals(panel, outcome.means()[0], conditions);
    if (!residuals.varyInBothConditions(conditions)) {
      // Matched pairs have one unit in a cell, so a common effect stands in for the cells' own.
      residuals = new Residuals(panel, lessEffect(panel, outcome), new int[conditions.length]);
    }
    Clusters units = panel.strata();
    double withinWeight = 0;
    for (int u = 0; u < units.count(); u++) {
      withinWeight += units.weights()[u] * (1 - 1 / units.effectiveSizes()[u]);
    }
    double ofPersons = outcome.within(0, 0, 0) / withinWeight;
    double ofUnits = Math.max(0, residuals.variance(ofPersons));
    double variance = ofUnits + ofPersons;
    if (withinWeight <= NO_WEIGHT * units.totalWeight()
        || !(variance * units.totalWeight() > NOISE * outcome.totalSquares(0, 0))) {
      return new PeriodIcc(Double.NaN, Double.NaN, Double.NaN);
    }
    double ofClusters = Math.min(ofUnits, Math.max(0, residuals.covariance()));
    return new PeriodIcc(ofUnits / variance, ofClusters / variance, variance);
  }

  private static double[] lessEffect(Panel panel, ClusterMoments outcome) {
    double[] treated = Arrays.stream(panel.conditions()).asDoubleStream().toArray();
    double[] coefficients =
        new PanelRegression(
                panel,
                new Covariates(outcome, Level.CLUSTER),
                new int[treated.length],
                Treatments.of(panel.conditions()),
                0)
            .coefficients(0);
    double[] means = outcome.means()[0].clone();
    Vectors.addScaled(means, -Vectors.dot(coefficients, means), treated, 0, means.length);
    return means;
  }

  /** Unit means about the weighted means of their cells. A unit has the share a of its cell. */
  private static final class Residuals {
    private final Panel panel;
    private final int[] cell;
    private final double[] shares;
    private final double[] values;

    Residuals(Panel panel, double[] means, int[] split) {
      this.panel = panel;
      cell = new int[split.length];
      Arrays.setAll(cell, u -> 2 * panel.strata().block(u) + split[u]);
      double[] weights = totals(panel.weights());
      shares = new double[cell.length];
      Arrays.setAll(shares, u -> panel.weights()[u] / weights[u]);
      double[] centres = totals(Vectors.product(shares, means));
      values = new double[cell.length];
      Arrays.setAll(values, u -> means[u] - centres[u]);
    }

    // Returns, for each unit, the total over its cell.
    private double[] totals(double[] ofUnits) {
      double[] totals = new double[2 * panel.strata().blocks()];
      for (int u = 0; u < cell.length; u++) {
        totals[cell[u]] += ofUnits[u];
      }
      return Vectors.gather(totals, cell);
    }

    boolean varyInBothConditions(int[] conditions) {
      return IntStream.range(0, cell.length)
              .filter(u -> shares[u] < 1)
              .map(u -> conditions[u])
              .distinct()
              .count()
          == 2;
    }

    // E r^2 = s_u (1 - 2 a + sum a^2) + s_e ((1 - 2 a) / n + sum a^2 / n); solved for s_u.
    double variance(double ofPersons) {
      double[] sizes = panel.strata().effectiveSizes();
      double[] squares = totals(Vectors.product(shares, shares));
      double[] perPerson = new double[cell.length];
      Arrays.setAll(perPerson, u -> shares[u] * shares[u] / sizes[u]);
      double[] sampling = totals(perPerson);
      double excess = 0;
      double expected = 0;
      for (int u = 0; u < cell.length; u++) {
        double own = 1 - 2 * shares[u];
        double weight = panel.weights()[u];
        excess += weight * (values[u] * values[u] - ofPersons * (own / sizes[u] + sampling[u]));
        expected += weight * (own + squares[u]);
      }
      return ratio(excess, expected);
    }

    // For two units of a cluster, E r r' = s_c (1 - a - a' + the sum of a a' over the clusters).
    double covariance() {
      double[] roots = Arrays.stream(panel.weights()).map(Math::sqrt).toArray();
      double products = 0;
      double expected = 0;
      for (int b = 0; b < panel.blocks(); b++) {
        int first = cell[panel.members(panel.blockStart(b))[0]] & ~1;
        double[][] overlaps = overlaps(b, first);
        for (int j = panel.blockStart(b); j < panel.blockStart(b + 1); j++) {
          for (int u : panel.members(j)) {
            for (int v : panel.members(j)) {
              double weight = u == v ? 0 : roots[u] * roots[v];
              products += weight * values[u] * values[v];
              expected +=
                  weight * (1 - shares[u] - shares[v] + overlaps[cell[u] - first][cell[v] - first]);
            }
          }
        }
      }
      return ratio(products, expected);
    }

    private double[][] overlaps(int block, int firstCell) {
      int[][] clusters =
          IntStream.range(panel.blockStart(block), panel.blockStart(block + 1))
              .mapToObj(panel::members)
              .toArray(int[][]::new);
      int last = Arrays.stream(clusters).mapToInt(own -> cell[own[own.length - 1]]).max().orElse(0);
      double[][] overlaps = new double[(last | 1) + 1 - firstCell][(last | 1) + 1 - firstCell];
      for (int[] own : clusters) {
        for (int u : own) {
          for (int v : own) {
            overlaps[cell[u] - firstCell][cell[v] - firstCell] += shares[u] * shares[v];
          }
        }
      }
      return overlaps;
    }

    private double ratio(double observed, double expected) {
      return expected > NO_WEIGHT * panel.strata().totalWeight() ? observed / expected : Double.NaN;
    }
  }
}
