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
import org.jspecify.annotations.Nullable;

/**
 * Takes a table's rows through as many passes as its samples need. A {@link RowFeed} brings them.
 */
public final class RowReader {
  static final int MOST_LANES = 16;
  static final int VALUES_IN_CHUNK = 1 << 16;

  private static final int FEWEST_IN_CHUNK = 1024;
  private static final int ROWS_TO_PLACE = 4096;

  private RowLayout layout;
  private final int inputs;
  private final int rows;
  private final Needs needs;
  private final GroupIndex index = new GroupIndex();
  private final boolean split;
  private final Buffers[] buffers = new Buffers[MOST_LANES];
  private final Buffers keyBuffers = new Buffers();
  private @Nullable MomentPass[] passes;
  private @Nullable ClusterMoments[] moments;
  private int lanes;
  private @Nullable CensusPass census;
  private @Nullable Design design;
  private List<SamplePlan> plans = List.of();
  private @Nullable KeptRows kept;
  private @Nullable PseudoColumns pseudo;

  /**
   * Prepares the first pass over a number of rows.
   *
   * @param whole whether the columns arrive whole, so that another pass costs little
   * @param split whether passes are split into lanes, which may be read at the same time
   */
  RowReader(RowLayout layout, Needs needs, int rows, boolean whole, boolean split) {
    this.split = split;
    for (int lane = 0; lane < buffers.length; lane++) {
      buffers[lane] = new Buffers();
    }
    this.layout = layout;
    this.needs = needs;
    this.rows = rows;
    inputs = layout.inputs();
    boolean rescaled = needs.estimand() != Estimand.INDIVIDUAL;
    census = new CensusPass(layout, index, rows, rescaled);
    lanes = split && layout.rowsAreGroups() ? 2 : 1;
    passes = new MomentPass[layout.measures().length];
    moments = new ClusterMoments[passes.length];
    if (!whole && !rescaled && !needs.byBlock() && !layout.rowsAreGroups()) {
      for (int measure = 0; measure < passes.length; measure++) {
        passes[measure] = new Reduction(layout, measure, census.routes(), 1);
      }
    }
  }

  /** Returns how many lanes the coming pass has. */
  int lanes() {
    return lanes;
  }

  /** Returns whether all that places the rows in their groups is among some columns. */
  boolean canFindGroups(Columns columns) {
    boolean can = !layout.rowsAreGroups() && (layout.subset() < 0 || columns.has(layout.subset()));
    for (int key : layout.keys()) {
      can &= key < 0 || columns.has(key);
    }
    return can;
  }

  /**
   * Finds the groups of the rows in some columns. Earlier columns may be read meanwhile.
   *
   * @param idWidth the width of the range in which the clusters' ids are expected, or 0
   */
  void findGroups(Columns columns, int count, int idWidth) {
    if (index.count() == 0) {
      index.expect(idWidth);
    }
    int[] groups = new int[count];
    for (int first = 0; first < count; first += ROWS_TO_PLACE) {
      int length = Math.min(ROWS_TO_PLACE, count - first);
      Chunk chunk = new Chunk(columns, first, first, length, inputs, keyBuffers);
      index.find(chunk, layout.keys(), layout.subset(), chunk.groupBuffer());
      System.arraycopy(chunk.groupBuffer(), 0, groups, first, length);
      columns.setGroups(groups, first + length, index.count());
    }
  }

  /** Keeps the first pass's rows, for {@link #responses}. */
  public void keepRows() {
    kept = new KeptRows(rows, passes.length);
  }

  /**
   * Analyses pseudo-outcomes in place of the outcomes. The first pass then only counts and keeps
   * the rows.
   */
  public void replaceOutcomes(PseudoColumns columns) {
    keepRows();
    pseudo = columns;
    Arrays.fill(passes, null);
  }

  /** Returns the rows kept, if any, by measure and then by subgroup. */
  public List<Responses> responses() {
    return kept == null ? List.of() : kept.responses(design());
  }

  /** Returns whether the coming pass needs the covariates even where they have no gaps. */
  public boolean needsCovariates() {
    for (MomentPass pass : passes) {
      if (pass != null) {
        return true;
      }
    }
    return false;
  }

  /**
   * Returns whether the coming pass needs the ids, which it does not where rows are known by place.
   */
  public boolean needsKeys() {
    return census != null || !layout.rowsAreGroups();
  }

  /**
   * Reads one chunk from the start of some rows, and returns how many it took.
   *
   * @param offset the first row's place in the columns
   * @param first its place in the table
   */
  int read(int lane, Columns columns, int offset, int first, int available) {
    int width = layout.inputs();
    for (MomentPass pass : passes) {
      width = Math.max(width, pass == null ? 0 : pass.width());
    }
    int count = Math.min(available, Math.max(FEWEST_IN_CHUNK, VALUES_IN_CHUNK / (width + 4)));
    read(lane, new Chunk(columns, offset, first, count, layout.inputs(), buffers[lane]));
    return count;
  }

  private void read(int lane, Chunk chunk) {
    if (census != null && lane == 0) {
      census.addKeys(chunk);
    }
    if (census != null && lane < lanes - 1) {
      return;
    }
    if (pseudo != null && census == null) {
      pseudo.supply(chunk, inputs);
    }
    Rows chunkRows = new Rows(layout, chunk);
    if (census != null && kept != null) {
      kept.add(chunkRows, layout);
    }
    for (int measure = 0; measure < passes.length; measure++) {
      MomentPass pass = passes[measure];
      if (census != null) {
        census.count(measure, chunkRows);
        if (pass instanceof Reduction guessing) {
          guessing.follow(census.routes());
        }
      }
      if (pass != null) {
        pass.add(lane, chunkRows);
      }
    }
  }

  /** Ends a pass, and returns whether another is needed. */
  boolean endPass() {
    if (census != null) {
      design = new Design(census.finish(), needs.nest());
      plans = design.refusal().isPresent() ? List.of() : needs.plans(design);
      for (int measure = 0; measure < passes.length; measure++) {
        boolean guessed =
            !plans.isEmpty() && !census.overflowed() && plans.get(measure).slicesAreArms();
        passes[measure] = guessed ? passes[measure] : null;
      }
      census = null;
      if (pseudo != null && !plans.isEmpty()) {
        readInstead(pseudo);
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

  private void readInstead(PseudoColumns columns) {
    plans = columns.make(Objects.requireNonNull(kept), design(), plans);
    kept = null;
    layout = layout.withNewMeasures(plans.size());
    passes = new MomentPass[plans.size()];
    moments = new ClusterMoments[plans.size()];
  }

  private @Nullable MomentPass nextPass(int measure) {
    SamplePlan plan = plans.get(measure);
    ClusterMoments known = moments[measure];
    boolean placing = known == null && layout.rowsAreGroups() && layout.trials() < 0;
    // Placing goes column by column, and all other passes by halves of the clusters.
    lanes = !split ? 1 : placing ? Math.min(MOST_LANES, layout.covariates().count() + 1) : 2;
    if (known == null) {
      return placing
          ? new Placement(layout, measure, plan, lanes)
          : new Reduction(layout, measure, Routes.of(plan).bySlice(), lanes);
    }
    ClusterProducts.Powers powers = needs.powers();
    return powers != null && known.products() == null && needs.productsOf(known.clusters())
        ? new ProductPass(measure, known, Routes.of(plan), lanes, powers)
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
    return pseudo == null ? samples : pseudo.joined(samples);
  }
}
