package designate.bridge;

import designate.design.Comparison;
import designate.design.Headcount;
import designate.design.Sample;
import designate.diagnostics.SlopeDecomposition;
import designate.estimate.CovariateIcc;
import designate.estimate.Level;
import designate.estimate.Model;
import designate.inference.Analysis;
import designate.inference.CovariateDf;
import designate.inference.Estimate;
import designate.inference.JointTest;
import designate.inference.Options;
import designate.inference.Scale;
import designate.variance.Refinement;
import designate.variance.SeType;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Options as R sends them, and results as R receives them. */
final class Marshal {
  private Marshal() {}

  static Options options(Message message) {
    Options options =
        Options.defaults()
            .with(message.flag("aggregate") ? Level.CLUSTER : Level.PERSON)
            .with(message.choice("slopes", Options.Slopes.class));
    // A win difference is the difference in its pseudo-outcomes.
    if (message.has("scale") && !message.text("scale").equals("win_difference")) {
      options = options.with(message.choice("scale", Scale.class));
    }
    if (!message.text("model").equals("auto")) {
      options = options.with(message.choice("model", Model.class));
    }
    if (!message.text("se_type").equals("auto")) {
      options = options.with(message.choice("se_type", SeType.class));
    }
    if (message.has("edition")) {
      options = options.ofFirstEdition();
    }
    if (message.has("covariate_df")) {
      options =
          options.with(
              message.isText("covariate_df")
                  ? CovariateDf.ICC
                  : CovariateDf.fixed(message.number("covariate_df")));
    }
    for (Refinement refinement : Refinement.values()) {
      options = message.flag(Message.name(refinement)) ? options.with(refinement) : options;
    }
    return options;
  }

  /** Returns a request's one comparison. */
  static Comparison comparison(Message request) {
    return new Comparison(
        SampleMessages.samples(request).get(0), request.integer("arm"), request.integer("control"));
  }

  /** Returns the comparisons that a request lists by sample and arm. */
  static List<Comparison> comparisons(Message request) {
    List<Sample> samples = SampleMessages.samples(request);
    int[] sample = request.integers("sample");
    int[] arm = request.integers("arm");
    return IntStream.range(0, arm.length)
        .mapToObj(i -> new Comparison(samples.get(sample[i]), arm[i], request.integer("control")))
        .toList();
  }

  /** Analyses a request's one comparison under its options. */
  static Analysis analysis(Message request) {
    return comparison(request).analyse(options(request.message("options")));
  }

  /** Returns estimates as the columns of a tidy table. */
  static Message table(List<Estimate> estimates, double alpha) {
    double[][] columns = new double[7][estimates.size()];
    for (int i = 0; i < estimates.size(); i++) {
      Estimate estimate = estimates.get(i);
      double margin = estimate.margin(alpha);
      columns[0][i] = estimate.value();
      columns[1][i] = estimate.standardError();
      columns[2][i] = estimate.statistic();
      columns[3][i] = estimate.df();
      columns[4][i] = estimate.probability();
      columns[5][i] = estimate.value() - margin;
      columns[6][i] = estimate.value() + margin;
    }
    String[] names = {
      "estimate", "std.error", "statistic", "df", "p.value", "conf.low", "conf.high"
    };
    Message table = new Message();
    for (int c = 0; c < names.length; c++) {
      table.put(names[c], columns[c]);
    }
    return table;
  }

  static List<Estimate> estimates(Message table) {
    double[] values = table.numbers("estimate");
    List<Estimate> estimates = new ArrayList<>();
    for (int i = 0; i < values.length; i++) {
      estimates.add(new Estimate(values[i], table.numbers("std.error")[i], table.numbers("df")[i]));
    }
    return estimates;
  }

  static Message write(Headcount headcount) {
    return new Message()
        .put("nobs", headcount.persons())
        .put("n_clusters", headcount.clusters())
        .put("n_blocks", headcount.blocks());
  }

  static Message write(JointTest test) {
    return new Message()
        .put("statistic", test.statistic())
        .put("df", test.df())
        .put("df.residual", test.denominatorDf())
        .put("p.value", test.probability());
  }

  static Message write(SlopeDecomposition slopes) {
    return new Message()
        .put("between", slopes.between())
        .put("within", slopes.within())
        .put("pooled", slopes.pooled());
  }

  static Message write(CovariateIcc icc) {
    return new Message()
        .put("kept", icc.kept())
        .put("rows", icc.matrix())
        .put("trace", icc.trace());
  }
}
