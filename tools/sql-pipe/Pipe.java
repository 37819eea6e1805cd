import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;

/** Runs each line of standard input as SQL, and writes the result to a file. */
final class Pipe {
  private Pipe() {}

  /** An engine that answers queries. */
  interface Engine {
    /** Returns the columns' names, their types, then the rows, all separated by tabs. */
    List<String> run(String sql) throws SQLException;
  }

  /** Prints "done", or the error, after each query. */
  static void serve(Path result, Engine engine) throws IOException {
    BufferedReader input =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String sql = input.readLine(); sql != null; sql = input.readLine()) {
      try {
        Files.write(result, engine.run(sql));
        System.out.println("done");
      } catch (Exception e) {
        System.out.println(e.toString().replace('\n', ' '));
      }
    }
  }
}
