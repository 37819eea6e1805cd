package designate;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  // A package may use only those before it.
  private static final List<String> LAYERS =
      List.of(
          "numeric",
          "parallel",
          "moments",
          "estimate",
          "linearization",
          "variance",
          "inference",
          "pseudo",
          "response",
          "design",
          "diagnostics",
          "description",
          "randomization",
          "periods",
          "trial",
          "simulation",
          "outcomes",
          "planning",
          "rows",
          "table",
          "bridge");

  private static final Pattern REFERENCE = Pattern.compile("\\bdesignate\\.(\\w+)\\.");

  @Test
  void packagesDependOneWay() throws IOException {
    int references = 0;
    try (Stream<Path> files = Files.walk(Path.of("src/main/java/designate"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        int layer = LAYERS.indexOf(file.getParent().getFileName().toString());
        assertTrue(layer >= 0, file + " is in no known layer");
        for (Matcher used = REFERENCE.matcher(Files.readString(file)); used.find(); references++) {
          assertTrue(LAYERS.indexOf(used.group(1)) <= layer, file + " uses " + used.group(1));
        }
      }
    }
    assertTrue(references > 0);
  }

  @Test
  void variancesKnowNothingOfModels() throws IOException {
    Pattern models = Pattern.compile("\\b(Model|Regression|AdjustedMeans|Options)\\b");
    int estimators = 0;
    try (Stream<Path> files = Files.list(Path.of("src/main/java/designate/variance"))) {
      for (Path file : files.toList()) {
        String source = Files.readString(file);
        assertFalse(models.matcher(source).find(), file + " names a model");
        if (source.contains("implements VarianceEstimator")
            || source.contains("implements CalibratedVariance")) {
          assertTrue(source.contains("(Linearization estimate"), file + " takes no linearization");
          estimators++;
        }
      }
    }
    assertTrue(estimators > 0);
  }
}
