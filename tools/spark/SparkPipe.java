import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructField;

/** Runs each line of standard input as Spark SQL, and writes the result to a file. */
public final class SparkPipe {
  private SparkPipe() {}

  /** Takes the result file's path. Prints "done", or the error, after each query. */
  public static void main(String[] arguments) throws IOException {
    SparkSession spark =
        SparkSession.builder()
            .master("local[2]")
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.driver.bindAddress", "127.0.0.1")
            .config("spark.ui.enabled", "false")
            .config("spark.sql.ansi.enabled", "true")
            .config("spark.sql.shuffle.partitions", "4")
            .getOrCreate();
    spark.sparkContext().setLogLevel("OFF");
    BufferedReader input =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String sql = input.readLine(); sql != null; sql = input.readLine()) {
      try {
        Files.write(Path.of(arguments[0]), lines(spark.sql(sql)));
        System.out.println("done");
      } catch (Exception e) {
        System.out.println(e.toString().replace('\n', ' '));
      }
    }
    spark.stop();
  }

  // The columns' names, their types, then the rows, all separated by tabs.
  private static List<String> lines(Dataset<Row> result) {
    StringJoiner types = new StringJoiner("\t");
    for (StructField field : result.schema().fields()) {
      types.add(field.dataType().typeName());
    }
    List<String> lines = new ArrayList<>();
    lines.add(String.join("\t", result.columns()));
    lines.add(types.toString());
    for (Row row : result.collectAsList()) {
      lines.add(row.mkString("\t"));
    }
    return lines;
  }
}
