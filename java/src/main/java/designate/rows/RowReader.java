package designate.rows;

import designate.design.Design;
import designate.design.Needs;
import designate.design.Sample;
import designate.design.SamplePlan;
import designate.moments.ClusterMoments;
import designate.moments.ClusterProducts;
import designate.moments.Estimand;
import designate.outcomes.Responses;
import designate.parallel.Worker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Takes a table's rows through as many passes as its samples need. With a second thread, one chunk
 * is read while the caller cuts the next; chunks are still read in order, so results do not change.
 */
public final class RowReader implements AutoCloseable {
  private RowLayout layout;
  private final Needs needs;
  private final GroupIndex index = new GroupIndex();
  private final Buffers buffers = new Buffers();
  private final @Nullable Worker worker;
  private final Profile[] profiles;
  private @Nullable MomentPass[] passes;
  private @Nullable ClusterMoments[] moments;
  private @Nullable CensusPass census;
  private @Nullable Design design;
  private List<SamplePlan> plans = List.of();
  private @Nullable KeptRows kept;
  private @Nullable PseudoColumns pseudo;
  private Chunk next;
  private int rowsRead;

  /** Prepares the first pass over a number of rows. */
  public RowReader(RowLayout layout, Needs needs, int rows, boolean background) {
    this.layout = layout;
    this.needs = needs;
    worker = background ? new Worker() : null;
    profiles = Stream.generate(Profile::new).limit(layout.inputs()).toArray(Profile[]::new);
    boolean rescaled = needs.estimand() != Estimand.INDIVIDUAL;
    census = new CensusPass(layout, index, rows, rescaled);
    passes = new MomentPass[layout.measures().length];
    moments = new ClusterMoments[passes.length];
    if (!rescaled && !needs.byBlock() && !layout.rowsAreGroups()) {
      for (int measure = 0; measure < passes.length; measure++) {
        passes[measure] = new Reduction(layout, measure, census);
      }
    }
    next = new Chunk(layout.inputs(), buffers);
  }

  /** Keeps the first pass's rows, of which there are so many, for {@link #responses}. */
  public void keepRows(int rows) {
    kept = new KeptRows(rows, passes.length);
  }

  /**
   * Analyses pseudo-outcomes in place of the outcomes. The first pass then only counts and keeps
   * the rows, of which there are so many.
   */
  public void replaceOutcomes(PseudoColumns columns, int rows) {
    keepRows(rows);
    pseudo = columns;
    Arrays.fill(passes, null);
  }

  /** Returns the rows kept, if any, by measure and then by subgroup. */
  public List<Responses> responses() {
    return kept == null ? List.of() : kept.responses(design());
  }

  /** Returns whether the coming pass needs the covariates even where they have no gaps. */
  public boolean needsCovariates() {
    return Arrays.stream(passes).anyMatch(Objects::nonNull);
  }

  /**
   * Returns whether the coming pass needs the ids, which it does not where rows are known by place.
   */
  public boolean needsKeys() {
    return census != null || !layout.rowsAreGroups();
  }

  /** Returns how many covariate columns the coming pass builds for each chunk. */
  public int width() {
    return Arrays.stream(passes)
        .filter(Objects::nonNull)
        .mapToInt(p -> p.columns().length)
        .max()
        .orElse(0);
  }

  // A column is looked at on arrival, while it is still in the cache of the caller's thread.

  /** Receives one column of the next chunk, with NaN for a missing value. */
  public void column(int input, double[] values) {
    next.set(input, values, profile(input).add(values));
  }

  /** Receives one integer column of the next chunk, with the smallest integer for a missing one. */
  public void column(int input, int[] values) {
    next.set(input, values, profile(input).add(values));
  }

  private Profile profile(int input) {
    if (rowsRead == 0) {
      profiles[input] = new Profile();
    }
    return profiles[input];
  }

  /** Reads the columns received. */
  public void push(int rows) {
    Chunk chunk = next;
    next = new Chunk(layout.inputs(), buffers);
    chunk.place(rowsRead, rows);
    rowsRead += rows;
    if (worker == null) {
      read(chunk);
    } else {
      worker.submit(() -> read(chunk));
    }
  }

  private void read(Chunk chunk) {
    if (pseudo != null && census == null) {
      pseudo.supply(chunk, profiles.length);
    }
    Rows rows = new Rows(layout, chunk, index);
    if (census != null) {
      census.addKeys(chunk);
      if (kept != null) {
        kept.add(rows, layout);
      }
    }
    int[] built = {};
    double[][] covariates = {};
    for (int measure = 0; measure < passes.length; measure++) {
      byte[] fates = rows.fates(measure);
      if (census != null) {
        census.count(measure, rows, fates);
      }
      MomentPass pass = passes[measure];
      if (pass != null) {
        if (!Arrays.equals(built, pass.columns())) {
          built = pass.columns();
          covariates = layout.covariates().of(chunk, built);
        }
        pass.add(rows, fates, covariates);
      }
    }
  }

  /** Ends a pass, and returns whether another is needed. */
  public boolean endPass() {
    if (worker != null) {
      worker.await();
    }
    rowsRead = 0;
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
    next = new Chunk(layout.inputs(), buffers);
  }

  private @Nullable MomentPass nextPass(int measure) {
    SamplePlan plan = plans.get(measure);
    int groups = design().census().groups();
    ClusterMoments known = moments[measure];
    if (known == null) {
      return layout.rowsAreGroups() && layout.trials() < 0
          ? new Placement(layout, measure, plan, groups)
          : new Reduction(layout, measure, PlanRoutes.of(plan, groups));
    }
    ClusterProducts.Powers powers = needs.powers();
    return powers != null && known.products() == null && needs.productsOf(known.clusters())
        ? new ProductPass(measure, known, PlanRoutes.of(plan, groups), powers)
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

  /** Returns what was seen of each input. */
  public List<Profile> profiles() {
    return List.of(profiles);
  }

  @Override
  public void close() {
    if (worker != null) {
      worker.close();
    }
  }
}
