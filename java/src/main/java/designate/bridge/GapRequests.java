package designate.bridge;

import designate.design.CovariateGaps;
import designate.design.Sample;
import designate.inference.Estimate;
import designate.trial.Trial;
import java.util.Arrays;

/** The part of a request that asks which covariates' gaps depend on the arm. */
final class GapRequests {
  private GapRequests() {}

  /** Returns the columns of the covariates that a sample's estimates must leave out. */
  static int[] unusedColumns(Sample sample, Message request) {
    if (!request.has("gaps")) {
      return new int[0];
    }
    int[] arms = Arrays.stream(request.integers("arm")).distinct().toArray();
    Message test = new Message();
    test.fields().putAll(request.fields());
    test.put("options", request.message("gaps").message("options"));
    return request.message("gaps").messages("covariates").stream()
        .map(
            own ->
                new CovariateGaps(
                    own.integers("indicators"), own.integers("columns"), own.flag("categorical")))
        .filter(gaps -> gaps.dependOnArm(sample, arms, (own, arm) -> effect(own, arm, test)))
        .flatMapToInt(gaps -> Arrays.stream(gaps.columns()))
        .distinct()
        .sorted()
        .toArray();
  }

  private static Estimate effect(Sample sample, int arm, Message request) {
    Trial trial = TimelineMessages.trial(request);
    return trial.estimateMean(trial.compare(sample, arm, request.integer("control")));
  }
}
