package designate.diagnostics;

import designate.estimate.Covariates;
import designate.estimate.Level;
import designate.moments.ClusterMoments;
import designate.numeric.OrderedCholesky;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.util.MathArrays;

/**
 * The slopes between clusters, within clusters and pooled. A column that does not vary at a level
 * has NaN there.
 *
 * @param between gamma_B, from the cluster means
 * @param within gamma_W, from the deviations within clusters
 * @param pooled gamma, from both
 */
public record SlopeDecomposition(double[] between, double[] within, double[] pooled) {
  /** Fits the first outcome of pooled moments, after a sweep of the cluster means. */
  public static SlopeDecomposition of(ClusterMoments moments, UnaryOperator<double[]> sweep) {
    Covariates persons = new Covariates(moments, Level.PERSON);
    int outcome = persons.count();
    double[][] swept = persons.swept(sweep);
    double[][] weighted = persons.weighted(swept);
    double[] sweptOutcome = sweep.apply(moments.means()[outcome]);
    double[] betweenProducts = new double[outcome];
    Arrays.setAll(betweenProducts, c -> Vectors.dot(weighted[c], sweptOutcome));
    double[] withinProducts = persons.withinWith(0, outcome);
    return new SlopeDecomposition(
        solve(new Covariates(moments, Level.CLUSTER).factor(0, swept, weighted), betweenProducts),
        solve(persons.factor(0, persons.within(0)), withinProducts),
        solve(
            persons.factor(0, swept, weighted),
            MathArrays.ebeAdd(betweenProducts, withinProducts)));
  }

  private static double[] solve(OrderedCholesky factor, double[] products) {
    return factor.markDropped(factor.solve(products));
  }
}
