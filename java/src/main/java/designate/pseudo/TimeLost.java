package designate.pseudo;

import java.util.stream.Stream;

/**
 * The mean time lost to one cause up to a horizon: the area under its cumulative incidence.
 *
 * @param horizon that time
 */
record TimeLost(double horizon) implements PseudoOutcome {
  @Override
  public Kind kind() {
    return Kind.TIME_LOST;
  }

  @Override
  public double[][] ofArms(OrderedRows control, OrderedRows treated) {
    return Stream.of(control, treated)
        .map(arm -> EventCurve.known(new AalenJohansen(arm), horizon).timesLost(horizon))
        .toArray(double[][]::new);
  }

  @Override
  public double[] pooledScores(OrderedRows all) {
    return new AalenJohansen(all).timesLost(horizon);
  }
}
