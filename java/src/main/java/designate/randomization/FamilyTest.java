package designate.randomization;

import designate.design.Comparison;
import designate.design.Sample;
import designate.inference.Options;
import designate.parallel.Task;
import java.util.ArrayList;
import java.util.List;

/** Tests some of an arm's outcomes and subgroups over one set of assignments. */
public final class FamilyTest implements Task<List<NullDistribution>> {
  private static final int CLUSTERS_IN_STEP = 2000;

  private final Reassignments reassignments;
  private final List<List<Integer>> positions = new ArrayList<>();
  private final List<SameRows> onSameRows = new ArrayList<>();
  private final boolean[] steady;
  private final NullStatistic[][] statistics;
  private final int perStep;

  /** Prepares the tests of comparisons that have the same two arms. */
  public FamilyTest(List<Comparison> family, Options options, Reassignments reassignments) {
    this.reassignments = reassignments;
    long clusters = 0;
    for (int k = 0; k < family.size(); k++) {
      positionsLike(family.get(k).sample(), family).add(k);
      clusters += family.get(k).chosen().length;
    }
    steady = new boolean[family.size()];
    for (List<Integer> own : positions) {
      SameRows shared =
          new SameRows(own.stream().map(family::get).toList(), options, reassignments);
      onSameRows.add(shared);
      own.forEach(k -> steady[k] = shared.steady());
    }
    statistics = new NullStatistic[family.size()][reassignments.count()];
    perStep = (int) Math.max(1, CLUSTERS_IN_STEP / clusters);
  }

  private List<Integer> positionsLike(Sample sample, List<Comparison> family) {
    for (List<Integer> known : positions) {
      if (SameRows.match(sample, family.get(known.get(0)).sample())) {
        return known;
      }
    }
    positions.add(new ArrayList<>());
    return positions.get(positions.size() - 1);
  }

  /** Returns whether a comparison has the same clusters under every assignment. */
  public boolean steady(int position) {
    return steady[position];
  }

  @Override
  public int steps() {
    return (reassignments.count() - 1) / perStep + 1;
  }

  @Override
  public void run(int step) {
    for (int i = step * perStep; i < Math.min((step + 1) * perStep, reassignments.count()); i++) {
      int[] arms = reassignments.arms(i);
      for (int g = 0; g < onSameRows.size(); g++) {
        NullStatistic[] own = onSameRows.get(g).under(arms);
        for (int k = 0; k < own.length; k++) {
          statistics[positions.get(g).get(k)][i] = own[k];
        }
      }
    }
  }

  @Override
  public List<NullDistribution> result() {
    NullDistribution[] distributions = new NullDistribution[statistics.length];
    for (int g = 0; g < onSameRows.size(); g++) {
      List<Integer> own = positions.get(g);
      NullStatistic[][] drawn =
          own.stream().map(k -> statistics[k]).toArray(NullStatistic[][]::new);
      List<NullDistribution> made = onSameRows.get(g).distributions(drawn, reassignments.exact());
      for (int k = 0; k < own.size(); k++) {
        distributions[own.get(k)] = made.get(k);
      }
    }
    return List.of(distributions);
  }
}
