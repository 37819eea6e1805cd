package designate.planning;

import designate.inference.Power;
import designate.inference.Scale;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.jspecify.annotations.Nullable;

/** One row of a table of power: it lacks the power, the effect or the number of clusters. */
public sealed interface PowerQuestion {
  /** The most clusters that a trial is planned with. */
  int MOST_CLUSTERS = 10_000_000;

  /** Returns whether one reason for refusing the question holds. */
  boolean isRefusedFor(Refusal refusal);

  /** Answers a question that is not refused. */
  Answer answer();

  /**
   * What the test should do. Effects are as users give them: a ratio, not its log.
   *
   * @param effect the true effect, or NaN to find the least that has the power
   * @param power the power wanted, or NaN to find it
   * @param up whether the effect to be found is a rise
   * @param scale the effect's scale
   * @param alpha the test's level
   * @param margins what the interval must exclude, if that is not the absence of an effect
   */
  record Goal(
      double effect,
      double power,
      boolean up,
      Scale scale,
      double alpha,
      @Nullable Margins margins) {

    boolean isBeyondMargin(double linked) {
      return margins != null && margins.exclude(linked);
    }

    boolean hasEffect() {
      return !Double.isNaN(effect);
    }

    double linkedEffect() {
      return scale == Scale.DIFFERENCE ? effect : Math.log(effect);
    }

    double shown(double linked) {
      return hasEffect() ? effect : scale == Scale.DIFFERENCE ? linked : Math.exp(linked);
    }
  }

  /**
   * A completed row.
   *
   * @param effect the effect, as users give it
   * @param power the power against it
   * @param test the standard error and its df
   * @param trial the trial that was planned
   */
  record Answer(double effect, double power, Power test, Trial trial) {
    /** The answer where no trial will do. */
    public static final Answer NONE =
        new Answer(Double.NaN, Double.NaN, new Power(0, 0, 0), Trial.NONE);
  }

  /**
   * What a plan's reader should know of its trial.
   *
   * @param clusters its clusters, or 0 if there is no trial
   * @param blocks its blocks
   * @param treatedRisk the treated arm's risk, or NaN if the outcome is not binary
   * @param hajek whether the estimate may be Hajek's
   * @param unevenBlocks whether a schedule's blocks, or those that were found, do not split whole
   * @param manyCovariates whether its covariates are a tenth of its df or more
   */
  record Trial(
      int clusters,
      int blocks,
      double treatedRisk,
      boolean hajek,
      boolean unevenBlocks,
      boolean manyCovariates) {
    static final Trial NONE = new Trial(0, 0, Double.NaN, false, false, false);
  }

  /**
   * A question about a test whose standard error and df are taken as true.
   *
   * @param standardError the standard error
   * @param df its degrees of freedom
   * @param goal what is asked
   */
  record OfTest(double standardError, double df, Goal goal) implements PowerQuestion {
    @Override
    public boolean isRefusedFor(Refusal refusal) {
      return refusal == Refusal.BEYOND_MARGIN && goal.isBeyondMargin(goal.linkedEffect());
    }

    @Override
    public Answer answer() {
      Power test = new Power(standardError, df, goal.alpha());
      Margins margins = goal.margins();
      UnivariateFunction power =
          margins == null
              ? test::at
              : effect -> test.between(effect - margins.low(), margins.high() - effect);
      if (goal.hasEffect()) {
        return new Answer(goal.effect(), power.value(goal.linkedEffect()), test, Trial.NONE);
      }
      double effect =
          margins == null
              ? (goal.up() ? 1 : -1) * test.detectableEffect(goal.power())
              : margins.nearest(power, goal.power(), standardError, goal.up());
      return new Answer(goal.shown(effect), goal.power(), test, Trial.NONE);
    }
  }

  /**
   * A question about a trial that is known by its planning values.
   *
   * @param values what is assumed of the clusters as recruited
   * @param layout their blocks and arms
   * @param attrition the share of persons lost
   * @param takeUp the share of the treated who take up the treatment
   * @param deviation the outcome's standard deviation, if it is not binary
   * @param controlRisk the control arm's risk if it is; else NaN
   * @param goal what is asked
   * @param hazardRatio whether the goal's ratio is one of hazards, and the risk that of an event
   * @param scheduled the design, if it has periods
   * @param effectSpread the spread of the blocks' effects, if the test is for a population of them
   */
  record OfPlan(
      PlanningValues values,
      Layout layout,
      double attrition,
      double takeUp,
      double deviation,
      double controlRisk,
      Goal goal,
      boolean hazardRatio,
      @Nullable ScheduledDesign scheduled,
      OptionalDouble effectSpread)
      implements PowerQuestion {
    // Unequal arms may split exactly only in large steps, which are not worth more than this.
    private static final double MOST_EXCESS = 1.1;

    @Override
    public boolean isRefusedFor(Refusal refusal) {
      int clusters = layout.clusters();
      return switch (refusal) {
        case VARIATION_IN_BLOCKS -> values.variationInBlocks() > values.sizeVariation();
        case EMPTY_CLUSTERS -> values.size() * (1 - attrition) < 1;
        case UNEVEN_BLOCK -> !Shares.isWhole(layout.blockSize() * layout.treated());
        case BROKEN_BLOCK -> layout.blockSize() > 0 && clusters % layout.blockSize() != 0;
        case BLOCK_LACKS_ARM -> clusters > 0 && layout.smallerArm(clusters) < 1 - 1e-9;
        case NO_CHANGE -> scheduled != null && scheduled.leavesNoChange(values.icc());
        case FEW_BLOCKS ->
            effectSpread.isPresent()
                && (clusters > 0 || layout.blockSize() == 0)
                && layout.blocksOf(clusters) < 3;
        case IMPOSSIBLE_RISK -> isImpossible(goal.effect());
        case IMPOSSIBLE_MARGIN -> hasImpossibleMargin();
        case BEYOND_MARGIN ->
            goal.isBeyondMargin(plan().outcome().ofAssignment(goal.linkedEffect()));
        case NO_WHOLE_SPLIT -> clusters == 0 && layout.step() == 0;
        case SEVERAL_SPLITS -> false;
      };
    }

    // A NaN, for another outcome or for an effect that is to be found, makes each test false.
    private boolean isImpossible(double effect) {
      return switch (goal.scale()) {
        case DIFFERENCE -> effect <= -controlRisk || effect >= 1 - controlRisk;
        case RATIO -> !hazardRatio && controlRisk * effect >= 1;
        default -> false;
      };
    }

    // A margin of equivalence may be out of reach on one side, as 5 points below a risk of 3% is.
    private boolean hasImpossibleMargin() {
      Margins margins = goal.margins();
      return margins != null
          && DoubleStream.of(margins.low(), margins.high())
              .filter(Double::isFinite)
              .map(goal.scale()::mean)
              .allMatch(this::isImpossible);
    }

    Plan plan() {
      double blockSpread =
          layout.blockSize() == 0 && layout.blocks() == 1 ? 0 : values.blockSpread();
      PlanningValues analysed = values.afterAttrition(attrition);
      PlannedOutcome outcome =
          Double.isNaN(controlRisk)
              ? new PlannedOutcome.Continuous(deviation, takeUp)
              : hazardRatio
                  ? new PlannedHazard(controlRisk, takeUp, blockSpread, analysed)
                  : new PlannedOutcome.Binary(controlRisk, goal.scale(), takeUp, blockSpread);
      return new Plan(
          analysed,
          outcome,
          layout::blocksOf,
          layout.treated(),
          goal.alpha(),
          scheduled,
          effectSpread,
          goal.margins());
    }

    @Override
    public Answer answer() {
      Plan plan = plan();
      int clusters = layout.clusters() > 0 ? layout.clusters() : requiredClusters(plan);
      if (clusters == 0) {
        return Answer.NONE;
      }
      double effect =
          goal.hasEffect()
              ? goal.linkedEffect()
              : plan.detectableEffect(clusters, goal.power(), goal.up());
      Power test = plan.test(clusters, effect);
      int blocks = layout.blocksOf(clusters);
      double smallerArm = layout.smallerArm(clusters);
      return new Answer(
          goal.shown(effect),
          goal.hasEffect() ? plan.power(clusters, effect) : goal.power(),
          test,
          new Trial(
              clusters,
              blocks,
              plan.outcome() instanceof PlannedOutcome.OfRisk risks
                  ? risks.treatedRisk(effect)
                  : Double.NaN,
              plan.mayBeHajek(clusters),
              (scheduled != null || layout.clusters() == 0) && !Shares.isWhole(smallerArm),
              values.covariates() >= test.df() / 10));
    }

    private int requiredClusters(Plan plan) {
      int step = (int) Math.min(layout.step(), Integer.MAX_VALUE);
      int exact = fewestInSteps(plan, step);
      boolean mayRound = scheduled == null && layout.blockSize() == 0 && layout.treated() != 0.5;
      if (!mayRound || exact == 0 || exact <= MOST_EXCESS * (exact - step)) {
        return exact;
      }
      int rounded = Math.max(fewestInSteps(plan, layout.blocks()), layout.fewestWithTwoInEachArm());
      return exact > MOST_EXCESS * rounded ? rounded : exact;
    }

    private int fewestInSteps(Plan plan, int step) {
      return plan.requiredClusters(goal.linkedEffect(), goal.power(), step, MOST_CLUSTERS)
          .orElse(0);
    }
  }
}
