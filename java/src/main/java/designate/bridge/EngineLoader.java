package designate.bridge;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * Loads the engine's classes straight from its jar. Java's own loader first asks its parents for
 * each class and then consults the manifest, which slows a first fit.
 */
public final class EngineLoader extends ClassLoader {
  static {
    registerAsParallelCapable();
  }

  private final ZipFile jar;

  /** Opens the jar, which stays open for as long as Java runs. */
  public EngineLoader(File file) throws IOException {
    super(null);
    jar = new ZipFile(file);
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    ZipEntry entry =
        name.startsWith("java.") ? null : jar.getEntry(name.replace('.', '/') + ".class");
    if (entry == null) {
      return Class.forName(name, false, null);
    }
    synchronized (getClassLoadingLock(name)) {
      Class<?> loaded = findLoadedClass(name);
      return loaded == null ? define(name, entry) : loaded;
    }
  }

  private Class<?> define(String name, ZipEntry entry) throws ClassNotFoundException {
    try (InputStream in = jar.getInputStream(entry)) {
      byte[] bytes = new byte[(int) entry.getSize()];
      return defineClass(name, bytes, 0, in.readNBytes(bytes, 0, bytes.length));
    } catch (IOException e) {
      throw new ClassNotFoundException(name, e);
    }
  }
}
