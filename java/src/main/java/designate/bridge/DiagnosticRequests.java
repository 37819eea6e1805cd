package designate.bridge;

import designate.description.Diagnosis;
import designate.design.Comparison;
import designate.diagnostics.Attrition;
import designate.diagnostics.Influence;
import designate.diagnostics.LimitConditions;
import designate.diagnostics.TreatmentCollinearity;
import designate.inference.Options;

/** The request to check a fit. */
final class DiagnosticRequests {
  private DiagnosticRequests() {}

  static Message diagnose(Message request) {
    Comparison comparison = Marshal.comparison(request);
    Options options = Marshal.options(request.message("options"));
    Diagnosis diagnosis =
        Diagnosis.of(comparison, options, Marshal.estimates(request.message("reported")).get(0));
    TreatmentCollinearity collinearity = diagnosis.collinearity();
    LimitConditions conditions = diagnosis.conditions();
    Influence influence = diagnosis.influence();
    Attrition attrition = diagnosis.flow().everyone();
    return new Message()
        .put("icc", Marshal.write(collinearity.icc()))
        .put("mean_icc", collinearity.meanIcc())
        .put("effective_size", collinearity.effectiveSize())
        .put("slopes", Marshal.write(diagnosis.slopes()))
        .put("levels", Marshal.table(diagnosis.byLevel(), request.number("alpha")))
        .put("aggregation_ratio", diagnosis.aggregationRatio())
        .put("r_squared", Message.column(Diagnosis.LEVELS, diagnosis::explained))
        .put("expected_r_squared", Message.column(Diagnosis.LEVELS, collinearity::expected))
        .put("balance_p", diagnosis.balanceProbability())
        .put("dominance", conditions.dominance())
        .put("weight_spread", conditions.weightSpread())
        .put("ratio_bias", conditions.ratioBias())
        .put("units", comparison.units())
        .put("nobs", diagnosis.analysis().moments().clusters().sizes())
        .put("weight", influence.weightShares())
        .put("influence", influence.shifts())
        .put("variance_share", influence.varianceShares())
        .put("concerns", diagnosis.concerns())
        .put("attrition", new double[] {attrition.control(), attrition.treated()})
        .put("uneven_blocks", diagnosis.unevenBlocks())
        .put("relative_bias", diagnosis.relativeBias());
  }
}
