package designate.design;

import designate.estimate.Model;
import designate.inference.Analysis;
import designate.inference.Options;
import designate.numeric.Vectors;
import designate.variance.SeType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * The degrees of freedom of a contrast among three or more arms of one sample. They are counted on
 * the cells of all those arms, and then reduced as the covariates reduce those of its comparisons.
 */
final class ContrastDf {
  // The contrast's coefficients on the cluster means, by block and then by arm.
  private final List<List<Cell>> blocks = new ArrayList<>();

  private record Cell(double[] coefficients, double[] weights) {}

  private ContrastDf(List<ParallelEffect> pieces, double[] loadings, int leftOutArm) {
    Sample sample = pieces.get(0).comparison().sample();
    double[] coefficients = new double[sample.units().length];
    boolean[] used = new boolean[coefficients.length];
    for (int p = 0; p < loadings.length; p++) {
      ParallelEffect piece = pieces.get(p);
      int[] chosen = piece.comparison().chosen();
      double[] own = piece.coefficients();
      for (int j = 0; j < chosen.length; j++) {
        coefficients[chosen[j]] += loadings[p] * piece.scale() * own[j];
        used[chosen[j]] = sample.arm(chosen[j]) != leftOutArm;
      }
    }
    Map<Integer, Map<Integer, IntStream.Builder>> members = new TreeMap<>();
    for (int j = 0; j < used.length; j++) {
      if (used[j]) {
        members
            .computeIfAbsent(sample.block(j), block -> new TreeMap<>())
            .computeIfAbsent(sample.arm(j), arm -> IntStream.builder())
            .add(j);
      }
    }
    double[] weights = sample.moments().clusters().weights();
    for (Map<Integer, IntStream.Builder> block : members.values()) {
      blocks.add(
          block.values().stream()
              .map(cell -> cell.build().toArray())
              .map(at -> new Cell(Vectors.gather(coefficients, at), Vectors.gather(weights, at)))
              .toList());
    }
  }

  /** Returns the df of a combination of comparisons that share their reference arm and blocks. */
  static double of(List<ParallelEffect> pieces, double[] loadings) {
    if (pieces.size() == 1) {
      return pieces.get(0).estimate().df();
    }
    // Complier effects, hazard ratios and wins keep a control arm that cancels; it lends no df.
    boolean cancels = ArmContrasts.cancel(loadings);
    ContrastDf whole =
        new ContrastDf(pieces, loadings, cancels ? pieces.get(0).comparison().control() : -1);
    return pieces.stream().mapToDouble(whole::reducedLike).min().orElseThrow();
  }

  private double reducedLike(ParallelEffect piece) {
    Analysis analysis = piece.analysis();
    ContrastDf pair = new ContrastDf(List.of(piece), new double[] {1}, -1);
    double df = piece.estimate().df();
    if (analysis.seType().isCalibrated() || analysis.seType() == SeType.CR2) {
      boolean byBlock = analysis.seType() == SeType.BLOCKS;
      return Math.max(1, satterthwaite(byBlock) * Math.min(1, df / pair.satterthwaite(byBlock)));
    }
    if (analysis.seType() != SeType.DESIGN) {
      return blocks.stream().mapToInt(ContrastDf::clusters).sum() - 1;
    }
    double charged = pair.designDf(analysis.model()) - df;
    double sets =
        analysis.options().slopes() == Options.Slopes.ARM ? blocks.get(0).size() / 2.0 : 1;
    return Math.max(1, designDf(analysis.model()) - sets * charged);
  }

  private static int clusters(List<Cell> block) {
    return block.stream().mapToInt(cell -> cell.weights().length).sum();
  }

  private static boolean isSmall(List<Cell> block) {
    return block.stream().anyMatch(cell -> cell.weights().length == 1);
  }

  // The clusters less the cells, and the blocks whose own contrasts count as residuals.
  private double designDf(Model model) {
    int withinCells = 0;
    int small = 0;
    for (List<Cell> block : blocks) {
      if (model != Model.RESTRICTED && isSmall(block)) {
        small++;
      } else {
        withinCells += clusters(block) - block.size();
      }
    }
    return withinCells + (model == Model.RESTRICTED ? blocks.size() - 1 : Math.max(0, small - 1));
  }

  // Satterthwaite's df without covariates, where a small block is one unit.
  private double satterthwaite(boolean byBlock) {
    double trace = 0;
    double squares = 0;
    for (List<Cell> block : blocks) {
      double own = block.stream().mapToDouble(cell -> StatUtils.sumSq(cell.coefficients())).sum();
      trace += own;
      squares +=
          byBlock || isSmall(block)
              ? own * own
              : block.stream().mapToDouble(ContrastDf::squaredNorm).sum();
    }
    return trace * trace / squares;
  }

  // The sum of k_u k_v B_uv^2 over a cell, where B_uv is offset(u) + offset(v) off the diagonal.
  private static double squaredNorm(Cell cell) {
    double total = StatUtils.sum(cell.weights());
    double[] shares = Arrays.stream(cell.weights()).map(weight -> weight / total).toArray();
    double norm = StatUtils.sumSq(shares);
    double[] earlier = new double[3];
    double sum = 0;
    for (int u = 0; u < shares.length; u++) {
      double own = cell.coefficients()[u] * cell.coefficients()[u];
      double offset = norm / 2 - shares[u];
      double k = own / Math.max(1 + 2 * offset, Math.ulp(1.0));
      sum += own * own + 2 * k * (offset * (offset * earlier[0] + 2 * earlier[1]) + earlier[2]);
      earlier[0] += k;
      earlier[1] += k * offset;
      earlier[2] += k * offset * offset;
    }
    return sum;
  }
}
