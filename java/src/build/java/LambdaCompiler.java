import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;
import org.objectweb.asm.commons.Method;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * A step of the build that gives each lambda an ordinary class. Java would otherwise write that
 * class when the lambda first runs, which took most of the engine's time in a first fit.
 */
public final class LambdaCompiler {
  private static final Type OBJECT = Type.getType(Object.class);
  private static final String FACTORY = "capture";

  private final ClassNode node = new ClassNode();
  private final Type self;
  private final InvokeDynamicInsnNode site;
  private final Type[] captured;

  private LambdaCompiler(String name, InvokeDynamicInsnNode site) {
    this.site = site;
    self = Type.getObjectType(name);
    captured = Type.getArgumentTypes(site.desc);
    String[] interfaces = {Type.getReturnType(site.desc).getInternalName()};
    int access = Opcodes.ACC_FINAL | Opcodes.ACC_SUPER | Opcodes.ACC_SYNTHETIC;
    node.visit(Opcodes.V17, access, name, null, OBJECT.getInternalName(), interfaces);
    writeConstructor();
    writeFactory();
    writeCall();
  }

  /** Rewrites the classes in the folder that is given. A second run changes nothing. */
  public static void main(String[] arguments) throws IOException {
    Path folder = Path.of(arguments[0]);
    Map<String, ClassNode> classes = new TreeMap<>();
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.filter(path -> path.toString().endsWith(".class")).toList()) {
        ClassNode node = new ClassNode();
        new ClassReader(Files.readAllBytes(file)).accept(node, 0);
        classes.put(node.name, node);
      }
    }
    for (ClassNode owner : List.copyOf(classes.values())) {
      replaceLambdas(owner, classes);
    }
    for (ClassNode node : classes.values()) {
      ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
      node.accept(writer);
      Files.write(folder.resolve(node.name + ".class"), writer.toByteArray());
    }
  }

  private static void replaceLambdas(ClassNode owner, Map<String, ClassNode> classes) {
    ClassNode host = owner.nestHostClass == null ? owner : classes.get(owner.nestHostClass);
    int count = 0;
    for (MethodNode method : owner.methods) {
      for (AbstractInsnNode instruction : method.instructions.toArray()) {
        if (instruction instanceof InvokeDynamicInsnNode site
            && site.bsm.getName().equals("metafactory")) {
          ClassNode lambda = new LambdaCompiler(owner.name + "$Lambda" + ++count, site).node;
          // A member of the nest may call the private method that holds the lambda's body.
          lambda.visitNestHost(host.name);
          host.visitNestMember(lambda.name);
          classes.put(lambda.name, lambda);
          method.instructions.set(
              site, new MethodInsnNode(Opcodes.INVOKESTATIC, lambda.name, FACTORY, site.desc));
        }
      }
    }
  }

  private GeneratorAdapter start(int access, Method method) {
    return new GeneratorAdapter(access, method, null, null, node);
  }

  private Method constructor() {
    return new Method("<init>", Type.VOID_TYPE, captured);
  }

  private void writeConstructor() {
    GeneratorAdapter code = start(Opcodes.ACC_PRIVATE, constructor());
    code.loadThis();
    code.invokeConstructor(OBJECT, new Method("<init>", "()V"));
    for (int i = 0; i < captured.length; i++) {
      int access = Opcodes.ACC_PRIVATE | Opcodes.ACC_FINAL;
      node.visitField(access, "value" + i, captured[i].getDescriptor(), null, null);
      code.loadThis();
      code.loadArg(i);
      code.putField(self, "value" + i, captured[i]);
    }
    code.returnValue();
  }

  private void writeFactory() {
    GeneratorAdapter code = start(Opcodes.ACC_STATIC, new Method(FACTORY, site.desc));
    code.newInstance(self);
    code.dup();
    code.loadArgs();
    code.invokeConstructor(self, constructor());
    code.returnValue();
  }

  // The interface's method passes what was captured, and then its own arguments, to the target.
  private void writeCall() {
    Type erased = (Type) site.bsmArgs[0];
    Handle target = (Handle) site.bsmArgs[1];
    Type declared = (Type) site.bsmArgs[2];
    GeneratorAdapter code =
        start(Opcodes.ACC_PUBLIC, new Method(site.name, erased.getDescriptor()));
    Type result = Type.getReturnType(target.getDesc());
    if (target.getTag() == Opcodes.H_NEWINVOKESPECIAL) {
      result = Type.getObjectType(target.getOwner());
      code.newInstance(result);
      code.dup();
    }
    for (int i = 0; i < captured.length; i++) {
      code.loadThis();
      code.getField(self, "value" + i, captured[i]);
    }
    Type[] wanted = parameters(target);
    for (int i = 0; i < erased.getArgumentTypes().length; i++) {
      code.loadArg(i);
      convert(code, erased.getArgumentTypes()[i], declared.getArgumentTypes()[i]);
      convert(code, declared.getArgumentTypes()[i], wanted[captured.length + i]);
    }
    code.visitMethodInsn(
        opcode(target),
        target.getOwner(),
        target.getName(),
        target.getDesc(),
        target.isInterface());
    if (erased.getReturnType().getSort() != Type.VOID) {
      convert(code, result, declared.getReturnType());
    }
    code.returnValue();
  }

  // An instance method takes its receiver first.
  private static Type[] parameters(Handle target) {
    Stream<Type> own = Arrays.stream(Type.getArgumentTypes(target.getDesc()));
    boolean hasReceiver =
        target.getTag() == Opcodes.H_INVOKEVIRTUAL || target.getTag() == Opcodes.H_INVOKEINTERFACE;
    Stream<Type> receiver = Stream.of(Type.getObjectType(target.getOwner()));
    return (hasReceiver ? Stream.concat(receiver, own) : own).toArray(Type[]::new);
  }

  private static int opcode(Handle target) {
    return switch (target.getTag()) {
      case Opcodes.H_INVOKESTATIC -> Opcodes.INVOKESTATIC;
      case Opcodes.H_INVOKEVIRTUAL -> Opcodes.INVOKEVIRTUAL;
      case Opcodes.H_INVOKEINTERFACE -> Opcodes.INVOKEINTERFACE;
      case Opcodes.H_NEWINVOKESPECIAL -> Opcodes.INVOKESPECIAL;
      default -> throw new IllegalStateException("cannot call " + target);
    };
  }

  private static void convert(GeneratorAdapter code, Type from, Type to) {
    if (from.equals(to)) {
      return;
    }
    if (isPrimitive(from) && isPrimitive(to)) {
      code.cast(from, to);
    } else if (isPrimitive(from)) {
      code.valueOf(from);
    } else if (isPrimitive(to)) {
      code.unbox(to);
    } else {
      code.checkCast(to);
    }
  }

  private static boolean isPrimitive(Type type) {
    return type.getSort() < Type.ARRAY;
  }
}
