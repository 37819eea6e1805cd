package designate.pseudo;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a fit keeps of one arm's outcomes, since it does not keep the rows. Shares are those of the
 * comparison, and nothing is adjusted for covariates.
 *
 * @param curve its curve
 * @param categories its categories, for an ordered outcome with few values
 * @param followUp its follow-up, for a time to an event
 */
public record ArmDistribution(
    Curve curve, @Nullable Categories categories, @Nullable FollowUp followUp) {

  /** Describes two arms, in the order given. */
  public static List<ArmDistribution> of(
      PseudoOutcome outcome, OrderedRows first, OrderedRows second) {
    boolean timed = outcome.kind().isTimed();
    OrderedRows[] arms = {first, second};
    double common = timed ? FollowUp.commonTime(first, second, outcome.horizon()) : 0;
    double[] followed = new double[2];
    for (int a = 0; timed && a < 2; a++) {
      followed[a] = FollowUp.meanFollowUp(arms[a], common);
    }
    List<ArmDistribution> both = new ArrayList<>();
    for (int a = 0; a < 2; a++) {
      EventCurve curve = EventCurve.of(arms[a]);
      both.add(
          new ArmDistribution(
              Curve.of(arms[a], curve, timed),
              timed || first.levels().count() > Categories.MOST ? null : Categories.of(arms[a]),
              timed
                  ? FollowUp.of(arms[a], curve, outcome, common, followed[a], followed[1 - a])
                  : null));
    }
    return both;
  }
}
