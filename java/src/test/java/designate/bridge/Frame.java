package designate.bridge;

import static designate.bridge.Client.message;
import static org.junit.jupiter.api.Assertions.assertFalse;

import designate.design.Persons;
import designate.design.Persons.Person;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.util.MathArrays;

/** Sends a table's columns to an engine, with the requests that R makes for a data frame. */
final class Frame {
  final Client client = new Client();
  final Message options = Client.options("auto", "auto");
  final Message needs =
      message("nest", false, "estimand", "individual")
          .put("by_block", false)
          .put("always", false)
          .put("over_time", false)
          .put("options", options);
  final Message layout =
      message("exposure", -1, "trials", -1)
          .put("subset", -1)
          .put("split_rows", false)
          .put("required", new int[0]);
  final Message finish = message("control", 0, "options", options);

  private final Persons persons;
  private final List<double[]> inputs = new ArrayList<>();
  private final List<Message> measures = new ArrayList<>();
  private final List<int[]> covariates = new ArrayList<>();
  private final int[] keys;

  /** Takes the persons' clusters, blocks, arms and weights. */
  Frame(Persons persons) {
    this.persons = persons;
    keys = new int[] {input(Person::cluster), input(Person::block), input(Person::arm), -1};
    layout.put("weight", input(Person::weight));
  }

  /** Takes y as the outcome too. */
  static Frame of(Persons persons) {
    return new Frame(persons).outcome(Person::y);
  }

  /** Describes covariate columns, each by its input and its level. */
  static Message recipe(List<int[]> columns) {
    return message("ends", MathArrays.sequence(columns.size(), 1, 1))
        .put("inputs", columns.stream().mapToInt(column -> column[0]).toArray())
        .put("levels", columns.stream().mapToInt(column -> column[1]).toArray());
  }

  /** Adds a column, and returns its number. */
  int input(ToDoubleFunction<Person> value) {
    inputs.add(persons.column(value));
    return inputs.size() - 1;
  }

  Frame outcome(ToDoubleFunction<Person> value) {
    measures.add(message("outcomes", input(value)));
    return this;
  }

  /** Adds an outcome with its event indicator or its receipt of treatment. */
  Frame outcome(ToDoubleFunction<Person> value, ToDoubleFunction<Person> second) {
    measures.add(message("outcomes", new int[] {input(value), input(second)}));
    return this;
  }

  Frame covariate(ToDoubleFunction<Person> value) {
    covariates.add(new int[] {input(value), 0});
    return this;
  }

  Frame by(ToDoubleFunction<Person> subgroup) {
    keys[3] = input(subgroup);
    return this;
  }

  Frame with(String option, Object value) {
    options.put(option, value);
    return this;
  }

  /** Sends the rows, and returns the design or the failure. */
  Message design() {
    int rows = persons.all().size();
    layout.put("inputs", inputs.size()).put("rows", rows).put("keys", keys).put("needs", needs);
    Message reply =
        client.answer(
            "open_rows", layout.put("measures", measures).put("covariates", recipe(covariates)));
    boolean whole = reply.fields().isEmpty();
    if (whole) {
      send(0, rows);
    }
    do {
      for (int from = 0; !whole && from < rows; from += 40) {
        int to = Math.min(rows, from + 40);
        send(from, to);
        client.engine.push(to - from);
      }
      reply = client.ask("read_on");
    } while (!reply.has("roster") && !reply.has("failure"));
    return reply;
  }

  private void send(int from, int to) {
    for (int i = 0; i < inputs.size(); i++) {
      client.engine.column(i, Arrays.copyOfRange(inputs.get(i), from, to));
    }
  }

  Fit fit() {
    return fit(design());
  }

  /** Finishes a reading that has reached its design. */
  Fit fit(Message design) {
    assertFalse(design.has("failure"), () -> design.text("detail"));
    finish
        .put("measures", measures.size())
        .put("arms", design.message("keys").numbers("arm").length);
    return new Fit(design.message("roster"), options, client.answer("finish", finish));
  }
}
