package designate.planning;

import designate.periods.Persistence;
import designate.periods.Schedule;
import designate.periods.Timeline;
import designate.randomization.Allocation;
import designate.randomization.BlockedDraws;
import designate.simulation.TrialGenerator;
import java.util.Arrays;
import java.util.function.DoubleSupplier;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * A simulated trial over time. Each period follows {@link TrialGenerator}'s model, and the errors
 * of different periods are correlated as a plan assumes. Rows come by cluster, period and person.
 */
public final class ScheduledTrial {
  private final Model model;
  private final RandomGenerator random;
  private final TrialGenerator.Trial trial;
  private final int[] period;
  private final int[] sequence;
  private final int[] person;
  private int rows;
  private int persons;

  /**
   * What is simulated.
   *
   * @param layout the blocks and sizes; a cluster keeps its size, and the treated are not read
   * @param baseline the control outcome in one period
   * @param effects the effect, which does not change over time
   * @param schedule the sequences
   * @param persistence what lasts between periods
   * @param trend how much the mean rises in each period
   */
  public record Model(
      TrialGenerator.Layout layout,
      TrialGenerator.Baseline baseline,
      TrialGenerator.Effects effects,
      Schedule schedule,
      Persistence persistence,
      double trend) {}

  /** Draws the trial for a seed. */
  public ScheduledTrial(Model model, long seed) {
    this.model = model;
    random = BlockedDraws.stream(seed, -1);
    int[] perBlock = model.layout().clustersPerBlock();
    int[] sequences = Allocation.draw(perBlock, model.schedule().shares(), random).assign(random);
    int[] sizes = new int[sequences.length];
    int count = 0;
    for (int j = 0; j < sizes.length; j++) {
      sizes[j] = model.layout().drawSize(random);
      for (int condition : model.schedule().conditions()[sequences[j]]) {
        count = Math.addExact(count, condition == Timeline.UNOBSERVED ? 0 : sizes[j]);
      }
    }
    trial =
        new TrialGenerator.Trial(
            new int[count],
            new int[count],
            new int[count],
            new double[2][count],
            new double[model.baseline().covariates()][count]);
    period = new int[count];
    sequence = new int[count];
    person = new int[count];
    TrialGenerator.Effects effects = model.effects();
    int j = 0;
    for (int b = 0; b < perBlock.length; b++) {
      double level = model.baseline().blockSpread() * random.nextGaussian();
      double blockEffect = effects.mean() + effects.blockSpread() * random.nextGaussian();
      for (int i = 0; i < perBlock[b]; i++, j++) {
        int first = rows;
        double effect = effects.drawEffect(blockEffect, sizes[j] / model.layout().size(), random);
        addCluster(sequences[j], sizes[j], level, effect);
        Arrays.fill(trial.block(), first, rows, b);
        Arrays.fill(trial.cluster(), first, rows, j);
      }
    }
    model.baseline().dichotomize(trial.outcomes());
  }

  private double error() {
    return model.baseline().errors().draw(random);
  }

  private static double[] draws(int count, DoubleSupplier draw) {
    double[] values = new double[count];
    Arrays.setAll(values, i -> draw.getAsDouble());
    return values;
  }

  // A variable of unit variance, of which a given share is that of another.
  private static double mixed(double share, double lasting, double fresh) {
    return Math.sqrt(share) * lasting + Math.sqrt(1 - share) * fresh;
  }

  private double[] clusterErrors() {
    Persistence persistence = model.persistence();
    double correlation = persistence.ofClusters();
    double[] errors = new double[model.schedule().periods()];
    double lasting = error();
    for (int t = 0; t < errors.length; t++) {
      errors[t] =
          !persistence.decays()
              ? mixed(correlation, lasting, error())
              : t == 0 ? lasting : mixed(correlation * correlation, errors[t - 1], error());
    }
    return errors;
  }

  private void addCluster(int ownSequence, int size, double level, double effect) {
    TrialGenerator.Baseline baseline = model.baseline();
    int covariates = baseline.covariates();
    double explained = covariates == 0 ? 0 : baseline.explained();
    boolean cohort = model.persistence().ofPersons() > 0;
    double[] ofCluster = clusterErrors();
    double[] ofPerson = draws(size, this::error);
    double[] sharedCovariates = draws(covariates, random::nextGaussian);
    int first = rows;
    for (int t = 0; t < ofCluster.length; t++) {
      int condition = model.schedule().conditions()[ownSequence][t];
      for (int i = 0; condition != Timeline.UNOBSERVED && i < size; i++, rows++) {
        boolean returns = cohort && rows - first >= size;
        double own = mixed(model.persistence().ofPersons(), ofPerson[i], error());
        double control =
            level
                + model.trend() * t
                + Math.sqrt(1 - explained) * mixed(baseline.icc(), ofCluster[t], own);
        for (int c = 0; c < covariates; c++) {
          double[] column = trial.covariates()[c];
          column[rows] =
              returns
                  ? column[first + i]
                  : mixed(baseline.covariateIcc(), sharedCovariates[c], random.nextGaussian());
          control += Math.sqrt(explained / covariates) * column[rows];
        }
        trial.outcomes()[0][rows] = control;
        trial.outcomes()[1][rows] = control + effect;
        trial.arm()[rows] = condition;
        period[rows] = t;
        sequence[rows] = ownSequence;
        person[rows] = returns ? person[first + i] : persons++;
      }
    }
  }

  /** Returns the columns that a trial of one period has too. */
  public TrialGenerator.Trial trial() {
    return trial;
  }

  /** Returns each row's period, from 0. */
  public int[] period() {
    return period;
  }

  /** Returns each row's sequence, from 0. */
  public int[] sequence() {
    return sequence;
  }

  /** Returns each row's person, from 0. In a cohort, a person has a row in each period. */
  public int[] person() {
    return person;
  }
}
