package designate.variance;

import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.SimulatedTrial;
import designate.estimate.Model;
import designate.inference.Options;
import java.util.List;
import org.junit.jupiter.api.Test;

class CalibratedCeilingTest {
  @Test
  void theCeilingIsNeverBelowTheVarianceAndMeetsItInLargeTrials() {
    double tightest = Double.POSITIVE_INFINITY;
    for (int seed = 1; seed <= 60; seed++) {
      SimulatedTrial trial =
          new SimulatedTrial(new int[][] {{3 + seed, 4}, {2 * seed, 3 * seed + 2}}, seed);
      for (Model model : List.of(Model.INTERACTED, Model.RESTRICTED)) {
        CalibratedVariance calibrated =
            new CalibratedVariance(trial.analyse(trial.y, Options.defaults().with(model)).fit());
        Variance exact = calibrated.ofAverage();
        for (Variance ceiling : calibrated.ceiling().stream().toList()) {
          assertTrue(ceiling.value() >= exact.value() && ceiling.df() <= exact.df());
          tightest = Math.min(tightest, ceiling.value() / exact.value());
        }
      }
    }
    assertTrue(tightest < 1.05);
  }
}
