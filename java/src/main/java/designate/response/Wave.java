package designate.response;

import designate.numeric.OrderedCholesky;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Lets those who stay through one wave of losses stand in for those who leave. A stayer's odds of
 * leaving are o = exp(z'l) times a factor for the block. They are calibrated: weighted by o, the
 * stayers have the leavers' share in each block and, but for a small ridge, their totals of z.
 */
final class Wave {
  private static final int MOST_STEPS = 200;
  private static final int MOST_HALVINGS = 60;
  // A Newton step that promises less than the first of these needs no search; the second is done.
  private static final double NEAR = 1e-7;
  private static final double CONVERGED = 1e-14;

  private final double[][] predictors;
  private final int[] blocks;
  private final boolean[] stays;
  private final double ridge;
  private final double[] lostShares;
  private final double[] lostTotals;
  // The stayers in blocks that lost someone, with their own figures side by side.
  private final int[] standIns;
  private final int[] ownBlocks;
  private final double[] ownShares;
  private final double[][] own;
  private final double[] weights;
  private final double[][] blockMeans;
  private final OrderedCholesky curvature;

  /**
   * Finds the odds by Newton's method, with the blocks' factors solved at each step.
   *
   * @param predictors standardized, by column
   * @param blocks each row's block; one that has a leaver must have a stayer
   */
  Wave(double[][] predictors, int[] blocks, double[] shares, boolean[] stays, double ridge) {
    this.predictors = predictors;
    this.blocks = blocks;
    this.stays = stays;
    this.ridge = ridge;
    int[] leavers = IntStream.range(0, stays.length).filter(i -> !stays[i]).toArray();
    double[] leaving = Vectors.gather(shares, leavers);
    lostShares = new double[Arrays.stream(blocks).max().orElse(0) + 1];
    Arrays.stream(leavers).forEach(i -> lostShares[blocks[i]] += shares[i]);
    lostTotals =
        Arrays.stream(predictors)
            .mapToDouble(z -> Vectors.dot(Vectors.gather(z, leavers), leaving))
            .toArray();
    standIns =
        IntStream.range(0, stays.length)
            .filter(i -> stays[i] && lostShares[blocks[i]] > 0)
            .toArray();
    ownBlocks = Vectors.gather(blocks, standIns);
    ownShares = Vectors.gather(shares, standIns);
    own = Arrays.stream(predictors).map(z -> Vectors.gather(z, standIns)).toArray(double[][]::new);
    weights = new double[standIns.length];
    blockMeans = new double[own.length][];
    curvature = calibrate();
  }

  private OrderedCholesky calibrate() {
    double[] slopes = new double[own.length];
    double loss = weigh(slopes);
    double promised = Double.POSITIVE_INFINITY;
    for (int step = 0; ; step++) {
      OrderedCholesky hessian = hessian();
      if (promised < CONVERGED || step == MOST_STEPS) {
        return hessian;
      }
      double[] gradient = new double[slopes.length];
      for (int c = 0; c < gradient.length; c++) {
        gradient[c] = Vectors.dot(blockMeans[c], lostShares) - lostTotals[c] + ridge * slopes[c];
      }
      double[] move = hessian.solve(gradient);
      promised = Vectors.dot(move, gradient) / Vectors.sum(lostShares);
      double before = loss;
      double[] start = slopes;
      for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
        slopes = MathArrays.ebeSubtract(start, MathArrays.scale(Math.pow(0.5, halvings), move));
        loss = weigh(slopes);
        if (loss < before || promised < NEAR) {
          break;
        }
      }
    }
  }

  // Sets each stand-in's share times its odds, and returns the convex loss that the odds minimize.
  private double weigh(double[] slopes) {
    Arrays.fill(weights, 0);
    for (int c = 0; c < slopes.length; c++) {
      Vectors.addScaled(weights, slopes[c], own[c], 0, weights.length);
    }
    // Measuring from each block's largest keeps exp() from overflowing.
    double[] largest = Vectors.filled(lostShares.length, Double.NEGATIVE_INFINITY);
    for (int i = 0; i < weights.length; i++) {
      largest[ownBlocks[i]] = Math.max(largest[ownBlocks[i]], weights[i]);
    }
    double[] totals = new double[lostShares.length];
    for (int i = 0; i < weights.length; i++) {
      weights[i] = ownShares[i] * Math.exp(weights[i] - largest[ownBlocks[i]]);
      totals[ownBlocks[i]] += weights[i];
    }
    for (int i = 0; i < weights.length; i++) {
      weights[i] *= lostShares[ownBlocks[i]] / totals[ownBlocks[i]];
    }
    double loss = ridge * Vectors.dot(slopes, slopes) / 2 - Vectors.dot(slopes, lostTotals);
    for (int b = 0; b < totals.length; b++) {
      loss += lostShares[b] > 0 ? lostShares[b] * (largest[b] + Math.log(totals[b])) : 0;
    }
    return loss;
  }

  private double[] meansByBlock(double[] values) {
    double[] means = new double[lostShares.length];
    for (int i = 0; i < values.length; i++) {
      means[ownBlocks[i]] += weights[i] * values[i];
    }
    Arrays.setAll(means, b -> lostShares[b] > 0 ? means[b] / lostShares[b] : 0);
    return means;
  }

  // The weighted products of z about its blocks' means, which are also those of the regression.
  private OrderedCholesky hessian() {
    Arrays.setAll(blockMeans, c -> meansByBlock(own[c]));
    DMatrixRMaj products = CommonOps_DDRM.identity(own.length);
    CommonOps_DDRM.scale(ridge, products);
    Vectors.addCrossProducts(own, weights, 0, weights.length, products);
    Vectors.addCrossProducts(
        blockMeans, MathArrays.scale(-1, lostShares), 0, lostShares.length, products);
    return new OrderedCholesky(products);
  }

  /** Returns 1 + o for each stayer, and 0 for each leaver. */
  double[] inflations() {
    double[] inflations = new double[stays.length];
    Arrays.setAll(inflations, i -> stays[i] ? 1 : 0);
    for (int i = 0; i < standIns.length; i++) {
      inflations[standIns[i]] += weights[i] / ownShares[i];
    }
    return inflations;
  }

  /**
   * Turns the stayers' outcome into one for everyone: its prediction, plus for a stayer 1 + o times
   * its residual. The leavers' own values are ignored.
   */
  double[] completed(double[] outcomes) {
    double[] known = Vectors.gather(outcomes, standIns);
    double[] levels = meansByBlock(known);
    Arrays.setAll(known, i -> weights[i] * (known[i] - levels[ownBlocks[i]]));
    double[] slopes =
        curvature.solve(Arrays.stream(own).mapToDouble(z -> Vectors.dot(z, known)).toArray());
    double[] predicted = new double[outcomes.length];
    for (int c = 0; c < slopes.length; c++) {
      Vectors.addScaled(predicted, slopes[c], predictors[c], 0, predicted.length);
      Vectors.addScaled(levels, -slopes[c], blockMeans[c], 0, levels.length);
    }
    double[] inflations = inflations();
    double[] completed = new double[outcomes.length];
    for (int i = 0; i < completed.length; i++) {
      double prediction = predicted[i] + levels[blocks[i]];
      completed[i] =
          stays[i] ? outcomes[i] + (inflations[i] - 1) * (outcomes[i] - prediction) : prediction;
    }
    return completed;
  }
}
