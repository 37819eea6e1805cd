package designate.inference;

import designate.estimate.Assignment;
import designate.estimate.BiasRisk;
import designate.estimate.Level;
import designate.estimate.Model;
import designate.variance.Refinement;
import designate.variance.SeType;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** How a trial is analysed. Instances are immutable; start from {@link #defaults()}. */
public final class Options {
  private @Nullable Model model;
  private @Nullable SeType seType;
  private Level level = Level.PERSON;
  private Slopes slopes = Slopes.COMMON;
  private Scale scale = Scale.DIFFERENCE;
  private CovariateDf covariateDf = CovariateDf.COLUMNS;
  private Set<Refinement> refinements = Set.of();
  private boolean baseline = true;
  private boolean firstEdition;

  /** Who shares the covariates' slopes. */
  public enum Slopes {
    /** One set of slopes for the trial. */
    COMMON,
    /** Each block is fitted alone. */
    BLOCK,
    /** Each arm has its own. This needs the clusters' own products. */
    ARM
  }

  private Options() {}

  /**
   * Returns the defaults: the automatic model and standard error, and common person-level slopes.
   */
  public static Options defaults() {
    return new Options();
  }

  private Options copy() {
    Options copy = new Options();
    copy.model = model;
    copy.seType = seType;
    copy.level = level;
    copy.slopes = slopes;
    copy.scale = scale;
    copy.covariateDf = covariateDf;
    copy.refinements = refinements;
    copy.baseline = baseline;
    copy.firstEdition = firstEdition;
    return copy;
  }

  /** Names the model. Otherwise it is chosen; see {@link #modelFor}. */
  public Options with(Model value) {
    Options copy = copy();
    copy.model = value;
    return copy;
  }

  /** Names the standard error. Otherwise it is chosen; see {@link #seTypeFor}. */
  public Options with(SeType value) {
    Options copy = copy();
    copy.seType = value;
    return copy;
  }

  /** Sets the data to which the slopes are fitted. */
  public Options with(Level value) {
    Options copy = copy();
    copy.level = value;
    return copy;
  }

  /** Sets who shares the slopes. */
  public Options with(Slopes value) {
    Options copy = copy();
    copy.slopes = value;
    return copy;
  }

  /** Sets the scale of the effect. */
  public Options with(Scale value) {
    Options copy = copy();
    copy.scale = value;
    return copy;
  }

  /** Sets the df that the design variance charges for the covariates. */
  public Options with(CovariateDf value) {
    Options copy = copy();
    copy.covariateDf = value;
    return copy;
  }

  /** Adds a refinement of the design variance. */
  public Options with(Refinement value) {
    Options copy = copy();
    copy.refinements = EnumSet.of(value);
    copy.refinements.addAll(refinements);
    return copy;
  }

  /** Returns these options without the refinements of the design variance. */
  public Options unrefined() {
    Options copy = copy();
    copy.refinements = Set.of();
    return copy;
  }

  /** Returns these options without the adjustment for the periods before treatment. */
  public Options withoutBaseline() {
    Options copy = copy();
    copy.baseline = false;
    return copy;
  }

  /** Returns whether comparisons within periods adjust for each cluster's mean before treatment. */
  public boolean adjustsForBaseline() {
    return baseline && model != Model.MIXED;
  }

  /** Returns the model, if one was named. */
  public Optional<Model> model() {
    return Optional.ofNullable(model);
  }

  /** Returns these options with the methods of version 1, by which its saved fits were made. */
  public Options ofFirstEdition() {
    Options copy = copy();
    copy.firstEdition = true;
    return copy;
  }

  /** Returns whether the methods are those of version 1. */
  public boolean isFirstEdition() {
    return firstEdition;
  }

  /**
   * Returns the model named, or else the interacted one. The Hajek one takes its place where a
   * block is small or, unless the paper's estimator was asked for, where its bias could matter.
   */
  public Model modelFor(Assignment assignment) {
    if (model != null) {
      return model;
    }
    boolean hajek =
        assignment.smallBlocks() > 0
            || assignment.clusters().hasOutsiders()
            || (!asksForPaper() && BiasRisk.isHigh(assignment));
    return hajek ? Model.HAJEK : Model.INTERACTED;
  }

  /** Returns whether the model could be the Hajek one, before the clusters' weights are known. */
  public boolean allowsHajek(boolean smallBlock) {
    return model == null ? smallBlock || !asksForPaper() : model == Model.HAJEK;
  }

  /** Returns whether a subgroup keeps the blocks in which it lacks an arm, by the Hajek model. */
  public boolean keepsSubgroupsWhole() {
    return allowsHajek(true)
        && !firstEdition
        && slopes != Slopes.BLOCK
        && refinements.isEmpty()
        && (seType == null || !seType.isClusterRobust());
  }

  private boolean asksForPaper() {
    return firstEdition
        || slopes == Slopes.BLOCK
        || tunesDesignVariance()
        || (seType != null && !seType.isCalibrated());
  }

  /**
   * Returns the standard error named, or else the calibrated one. The design one takes its place
   * where its own options are given, and where the interacted model has a small block.
   */
  SeType seTypeFor(Model chosen, Assignment assignment) {
    boolean design =
        firstEdition
            || tunesDesignVariance()
            || (chosen == Model.INTERACTED && assignment.smallBlocks() > 0);
    return seType().orElse(design && chosen != Model.HAJEK ? SeType.DESIGN : SeType.CALIBRATED);
  }

  /** Returns the standard error, if one was named. */
  public Optional<SeType> seType() {
    return Optional.ofNullable(seType);
  }

  /** Returns the data to which the slopes are fitted. */
  public Level level() {
    return level;
  }

  /** Returns who shares the slopes. */
  public Slopes slopes() {
    return slopes;
  }

  /** Returns the scale of the effect. */
  public Scale scale() {
    return scale;
  }

  /** Returns whether these options may need each cluster's own cross-products. */
  public boolean needsProducts() {
    return slopes == Slopes.ARM || (seType != null && seType.isClusterRobust());
  }

  /**
   * Returns how many times as wide as the design interval the calibrated one may be before that is
   * reported. The design formula falls short sooner with a ratio, or with slopes by arm.
   */
  public double toleratedWidening() {
    return scale == Scale.DIFFERENCE && slopes != Slopes.ARM ? 1.15 : 1.05;
  }

  CovariateDf covariateDf() {
    return covariateDf;
  }

  Set<Refinement> refinements() {
    return refinements;
  }

  boolean tunesDesignVariance() {
    return !refinements.isEmpty() || !covariateDf.equals(CovariateDf.COLUMNS);
  }
}
