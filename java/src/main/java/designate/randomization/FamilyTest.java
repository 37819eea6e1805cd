package designate.randomization;

import designate.design.Comparison;
import designate.inference.Options;
import designate.parallel.Task;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The randomization test of some outcomes and subgroups, over one set of assignments. */
public final class FamilyTest implements Task<List<NullDistribution>> {
  private static final int UNITS_IN_STEP = 2000;

  private final List<Refits> family;
  private final Reassignments reassignments;
  private final Map<Refits, List<Integer>> positions = new LinkedHashMap<>();
  private final NullStatistic[][] statistics;
  private final int perStep;

  /** Prepares the tests of a parallel trial's comparisons that have the same two arms. */
  public FamilyTest(List<Comparison> family, Options options, Reassignments reassignments) {
    this(SameRows.of(family, options, reassignments), reassignments);
  }

  /** Prepares a test for each entry of a list, in which refits come once for each outcome. */
  public FamilyTest(List<Refits> family, Reassignments reassignments) {
    this.family = family;
    this.reassignments = reassignments;
    for (int k = 0; k < family.size(); k++) {
      positions.computeIfAbsent(family.get(k), refits -> new ArrayList<>()).add(k);
    }
    statistics = new NullStatistic[family.size()][reassignments.count()];
    perStep = (int) Math.max(1, UNITS_IN_STEP / family.stream().mapToLong(Refits::units).sum());
  }

  /** Returns whether a comparison has the same clusters under every assignment. */
  public boolean steady(int position) {
    return family.get(position).steady();
  }

  /** Returns whether the assignments only exchange the two arms, so that a test has an interval. */
  public boolean pairwise() {
    return reassignments.pairwise();
  }

  @Override
  public int steps() {
    return (reassignments.count() - 1) / perStep + 1;
  }

  @Override
  public void run(int step) {
    for (int i = step * perStep; i < Math.min((step + 1) * perStep, reassignments.count()); i++) {
      int[] arms = reassignments.arms(i);
      for (Map.Entry<Refits, List<Integer>> shared : positions.entrySet()) {
        NullStatistic[] own = shared.getKey().under(arms);
        for (int k = 0; k < own.length; k++) {
          statistics[shared.getValue().get(k)][i] = own[k];
        }
      }
    }
  }

  @Override
  public List<NullDistribution> result() {
    NullDistribution[] distributions = new NullDistribution[statistics.length];
    positions.forEach(
        (refits, own) -> {
          NullStatistic[][] drawn =
              own.stream().map(k -> statistics[k]).toArray(NullStatistic[][]::new);
          List<NullDistribution> made = refits.distributions(drawn, reassignments.exact());
          for (int k = 0; k < own.size(); k++) {
            distributions[own.get(k)] = made.get(k);
          }
        });
    return List.of(distributions);
  }
}
