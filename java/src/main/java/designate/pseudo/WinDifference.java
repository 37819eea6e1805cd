package designate.pseudo;

import designate.numeric.Vectors;

/**
 * The chance that a treated person's outcome is higher than a control's, less the chance that it is
 * lower. A row's derivative is twice its placement: the other arm's share below it, with ties
 * counting half.
 */
public final class WinDifference implements PseudoOutcome {
  // Far above the rounding of a sum of shares, and below any one pair's share in a real trial.
  private static final double ROUNDING = 1e-12;

  WinDifference() {}

  /** Returns the win probability, Mann and Whitney's, of a difference or of one of its limits. */
  public static double probability(double difference) {
    double whole = Math.abs(difference) > 1 - ROUNDING ? Math.signum(difference) : difference;
    return (1 + whole) / 2;
  }

  /** Returns the win odds, likewise. They are infinite if every pair is won. */
  public static double odds(double difference) {
    return probability(difference) / (1 - probability(difference));
  }

  @Override
  public Kind kind() {
    return Kind.RANK;
  }

  @Override
  public double[][] ofArms(OrderedRows control, OrderedRows treated) {
    double[] wins = netWins(treated, control);
    double difference = Vectors.dot(wins, treated.share());
    return new double[][] {
      Derivatives.centredAt(0, netWins(control, treated), control),
      Derivatives.centredAt(difference, wins, treated)
    };
  }

  @Override
  public double[] pooledScores(OrderedRows all) {
    return Derivatives.centredAt(0, netWins(all, all), all);
  }

  // The opponents' share below each row, less their share above it.
  private static double[] netWins(OrderedRows rows, OrderedRows opponents) {
    double[] atOrAbove = opponents.sharesAtRisk();
    double[] wins = new double[rows.count()];
    for (int i = 0; i < wins.length; i++) {
      int k = rows.level()[i];
      wins[i] = 1 - (atOrAbove[k] + atOrAbove[k + 1]) / atOrAbove[0];
    }
    return wins;
  }
}
