package designate.variance;

/** An optional change to the interacted model's design variance. */
public enum Refinement {
  /** Subtracts (s_b1 - s_b0)^2 / m_b, the Cauchy-Schwarz bound on Theorem 1's third term. */
  BOUND,
  /** Divides V_b by 1 - R2_b, where R2_b is that of the block's treatment term on the others. */
  COLLINEARITY
}
