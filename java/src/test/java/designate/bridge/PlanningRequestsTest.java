package designate.bridge;

import static designate.Checks.assertClose;
import static designate.bridge.Client.message;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import designate.inference.Power;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class PlanningRequestsTest {
  private final Client client = new Client();

  private Message answer(Message cases) {
    return client.ask("plan", "question", "power", "cases", cases, "scale", "difference");
  }

  private static Message persons() {
    Message plan = message("treated", 0.5, "effect", 1);
    List.of("blocks", "size", "sd", "take_up").forEach(name -> plan.put(name, 1));
    List.of("size_cv", "size_cv_within", "icc", "r2_between", "r2_within")
        .forEach(name -> plan.put(name, 0));
    return plan.put("covariates", 0).put("block_sd", 0).put("attrition", 0);
  }

  @Test
  void planningValuesAndAnErrorGiveTheSamePower() {
    double expected = new Power(Math.sqrt(0.2), 18, 0.05).at(1);
    assertClose(expected, answer(persons().put("clusters", 20)).number("power"));
    assertClose(
        expected,
        answer(message("std.error", Math.sqrt(0.2), "df", 18, "effect", 1)).number("power"));
  }

  @Test
  void oneStandardDeviationNeedsSeventeenInEachArm() {
    assertEquals(34, answer(persons().put("power", 0.8)).integer("clusters"));
  }

  private Message assign(String question) {
    return client.ask(
        "plan",
        "question",
        question,
        "clusters_per_block",
        4,
        "shares",
        new double[] {0.5, 0.5},
        "columns",
        new double[][] {{1, 2, 3, 4}},
        "keep",
        0.1,
        "most",
        100);
  }

  @Test
  void assignmentsAreDrawnFreelyOrFromTheBest() {
    assertEquals(2, Arrays.stream(assign("assignment").integers("arm")).sum());
    Message reply = assign("constrained_assignment");
    int arm = reply.integer("arm");
    assertArrayEquals(new int[] {arm, 1 - arm, 1 - arm, arm}, reply.integers("arm"));
    assertEquals(2, reply.integer("kept"));
    assertEquals(6, reply.message("pairs").integer("count"));
  }
}
