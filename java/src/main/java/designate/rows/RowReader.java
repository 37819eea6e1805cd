package designate.rows;

import designate.design.Design;
import designate.design.Needs;
import designate.design.Sample;
import designate.design.SamplePlan;
import designate.moments.ClusterMoments;
import designate.moments.ClusterProducts;
import designate.moments.Estimand;
import designate.outcomes.Responses;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Takes a table's rows through as many passes as its samples need. A {@link RowFeed} brings them.
 */
public final class RowReader {
  private static final int VALUES_IN_RANGE = 1 << 16;
  private static final int FEWEST_IN_RANGE = 1024;
  private static final int ROWS_TO_PLACE = 4096;

  private RowLayout layout;
  private final int inputs;
  private final int rows;
  private final Needs needs;
  private final GroupIndex index = new GroupIndex();
  private final Buffers[] buffers;
  private @Nullable MomentPass[] passes;
  private @Nullable ClusterMoments[] moments;
  private @Nullable CensusPass census;
  private @Nullable Design design;
  private List<SamplePlan> plans = List.of();
  private @Nullable KeptRows kept;
  private @Nullable RowModel model;
  private List<double[]> supplied = List.of();

  /**
   * Prepares the first pass over a number of rows.
   *
   * @param jobs how many jobs share each later pass
   */
  RowReader(RowLayout layout, Needs needs, int rows, int jobs) {
    this.layout = layout;
    this.needs = needs;
    this.rows = rows;
    inputs = layout.inputs();
    buffers = Stream.generate(Buffers::new).limit(jobs).toArray(Buffers[]::new);
    census = new CensusPass(layout, index, rows, needs.estimand() != Estimand.INDIVIDUAL);
    passes = new MomentPass[layout.measures().length];
    moments = new ClusterMoments[passes.length];
  }

  /** Returns how many jobs share the coming pass. */
  int jobs() {
    return census == null ? buffers.length : 1;
  }

  /** Finds the groups of the rows in some columns, unless they are known. */
  void findGroups(Columns columns, int count) {
    if (layout.rowsAreGroups() || columns.groups().length > 0) {
      return;
    }
    int[] groups = new int[count];
    for (int first = 0; first < count; first += ROWS_TO_PLACE) {
      int length = Math.min(ROWS_TO_PLACE, count - first);
      RowRange range = new RowRange(columns, first, first, length, inputs, buffers[0]);
      index.find(range, layout.keys(), layout.subset(), range.groupBuffer());
      System.arraycopy(range.groupBuffer(), 0, groups, first, length);
    }
    columns.setGroups(groups);
  }

  /** Keeps the first pass's rows, for {@link #responses}. */
  public void keepRows() {
    kept = new KeptRows(rows, passes.length, model == null ? null : model.predictors());
  }

  /** Analyses a model's outcomes in place of the table's. The first pass then keeps the rows. */
  public void replaceOutcomes(RowModel given) {
    model = given;
    keepRows();
  }

  /** Returns the rows kept, if any, by measure and then by subgroup. */
  public List<Responses> responses() {
    return kept == null ? List.of() : kept.responses(design());
  }

  /** Returns whether the coming pass needs the covariates even where they have no gaps. */
  public boolean needsCovariates() {
    return (census != null && model != null && model.predictors().count() > 0)
        || Arrays.stream(passes).anyMatch(Objects::nonNull);
  }

  /**
   * Returns whether the coming pass needs the ids, which it does not where rows are known by place.
   */
  public boolean needsKeys() {
    return census != null || !layout.rowsAreGroups();
  }

  /**
   * Reads the first few of some rows, and returns how many it took.
   *
   * @param offset the first row's place in the columns
   * @param first its place in the table
   */
  int read(int job, Columns columns, int offset, int first, int available) {
    int width = layout.inputs();
    for (MomentPass pass : passes) {
      width = Math.max(width, pass == null ? 0 : pass.width());
    }
    int count = Math.min(available, Math.max(FEWEST_IN_RANGE, VALUES_IN_RANGE / (width + 4)));
    read(job, new RowRange(columns, offset, first, count, layout.inputs(), buffers[job]));
    return count;
  }

  private void read(int job, RowRange range) {
    for (int c = 0; c < supplied.size(); c++) {
      range.supply(inputs + c, supplied.get(c));
    }
    Rows added = new Rows(layout, range);
    if (census != null) {
      census.add(added);
      if (kept != null) {
        kept.add(added, layout);
      }
    }
    for (MomentPass pass : passes) {
      if (pass != null) {
        pass.add(job, added);
      }
    }
  }

  /** Ends a pass, and returns whether another is needed. */
  boolean endPass() {
    if (census != null) {
      design = new Design(census.finish(), needs.nest());
      census = null;
      if (design.refusal().isEmpty()) {
        plans = model == null ? needs.plans(design) : plansOf(model);
      }
    }
    for (int measure = 0; measure < plans.size(); measure++) {
      MomentPass pass = passes[measure];
      if (pass != null) {
        moments[measure] = pass.finish(plans.get(measure));
      }
      passes[measure] = nextPass(measure);
    }
    return needsCovariates();
  }

  private List<SamplePlan> plansOf(RowModel given) {
    design = given.design(Objects.requireNonNull(kept), design(), needs);
    List<RowModel.Measure> made = given.make(Objects.requireNonNull(kept), design(), needs);
    kept = null;
    supplied = made.stream().flatMap(measure -> measure.columns().stream()).toList();
    layout =
        layout.withNewMeasures(
            made.stream().mapToInt(measure -> measure.columns().size()).toArray());
    passes = new MomentPass[made.size()];
    moments = new ClusterMoments[made.size()];
    return made.stream().map(RowModel.Measure::plan).toList();
  }

  private @Nullable MomentPass nextPass(int measure) {
    SamplePlan plan = plans.get(measure);
    ClusterMoments known = moments[measure];
    if (known == null) {
      return layout.rowsAreGroups() && layout.trials() < 0
          ? new Placement(layout, measure, plan, jobs())
          : new Reduction(layout, measure, plan, jobs());
    }
    ClusterProducts.Powers powers = needs.powers();
    return powers != null && known.products() == null && needs.productsOf(known.clusters())
        ? new ProductPass(measure, known, plan, jobs(), powers)
        : null;
  }

  /** Returns the design, once the first pass has ended. */
  public Design design() {
    return Objects.requireNonNull(design);
  }

  /** Returns the samples, by measure and then by subgroup, once no pass is needed. */
  public List<Sample> samples() {
    List<Sample> samples = new ArrayList<>();
    for (int measure = 0; measure < plans.size(); measure++) {
      samples.addAll(plans.get(measure).samples(Objects.requireNonNull(moments[measure])));
    }
    return model == null ? samples : model.joined(samples);
  }
}
