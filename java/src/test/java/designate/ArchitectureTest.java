package designate;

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
          "variance",
          "linearization",
          "inference",
          "pseudo",
          "design",
          "diagnostics",
          "description",
          "randomization",
          "periods",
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
}
