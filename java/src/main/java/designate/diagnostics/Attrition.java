package designate.diagnostics;

import designate.design.Comparison;
import designate.design.Roster;
import designate.design.Sample;
import designate.inference.Analysis;
import designate.inference.Estimate;
import designate.inference.FewEvents;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.DesignException;
import designate.moments.Estimand;
import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * The shares of those assigned who were lost.
 *
 * @param overall the share in both arms together
 * @param control the share in the control arm
 * @param treated the share in the treated arm
 * @param differential the effect of treatment on being lost, estimated under the trial's design
 */
public record Attrition(double overall, double control, double treated, Estimate differential) {
  /**
   * Computes the attrition of two arms among any number. Where there are others, a block that was
   * not given both says nothing about these two, and is left out of the shares too.
   */
  static Attrition of(
      Roster roster, int treated, int control, Options options, double[] assigned, double[] lost) {
    boolean others = Arrays.stream(roster.arm()).anyMatch(arm -> arm != treated && arm != control);
    boolean[][] given = new boolean[2][roster.blocks()];
    for (int j = 0; j < lost.length; j++) {
      given[0][roster.block()[j]] |= roster.arm()[j] == control;
      given[1][roster.block()[j]] |= roster.arm()[j] == treated;
    }
    double[] armAssigned = new double[2];
    double[] armLost = new double[2];
    for (int j = 0; j < lost.length; j++) {
      int arm = roster.arm()[j] == treated ? 1 : 0;
      boolean counts = !others || (given[0][roster.block()[j]] && given[1][roster.block()[j]]);
      if (counts && assigned[j] > 0 && (arm == 1 || roster.arm()[j] == control)) {
        armAssigned[arm] += assigned[j];
        armLost[arm] += lost[j];
      }
    }
    Sample shares =
        Sample.ofMeans(roster, assigned, MathArrays.ebeDivide(lost, assigned), Estimand.INDIVIDUAL);
    FewEvents fewLost = FewEvents.among(armLost, armAssigned);
    return new Attrition(
        StatUtils.sum(armLost) / StatUtils.sum(armAssigned),
        armLost[0] / armAssigned[0],
        armLost[1] / armAssigned[1],
        differential(shares, treated, control, options, fewLost));
  }

  private static Estimate differential(
      Sample shares, int treated, int control, Options given, FewEvents fewLost) {
    Options options =
        given.isFirstEdition() ? Options.defaults().ofFirstEdition() : Options.defaults();
    try {
      Comparison comparison = new Comparison(shares, treated, control);
      ClusterMoments moments = comparison.moments(options);
      return new Analysis(moments, comparison.assignment(moments), options, fewLost).estimate();
    } catch (DesignException tooSmall) {
      return new Estimate(Double.NaN, Double.NaN, Double.NaN);
    }
  }
}
