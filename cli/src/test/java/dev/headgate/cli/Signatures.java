package dev.headgate.cli;

import static java.lang.reflect.Modifier.isAbstract;
import static java.lang.reflect.Modifier.isFinal;
import static java.lang.reflect.Modifier.isProtected;
import static java.lang.reflect.Modifier.isPublic;
import static java.lang.reflect.Modifier.isStatic;
import static java.util.stream.Collectors.joining;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.GenericDeclaration;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * What programs can rely on in public classes, as one line for each fact. A later version may add
 * facts and must keep the old ones. Abstract methods go the other way: one may gain a body, but a
 * new one breaks those who implement the type.
 */
final class Signatures {
  private static final String INDENT = "  ";
  private static final String INTERNAL = ".internal.";
  private static final String ABSTRACT = "abstract ";
  private static final String EXTENSIBLE = "extensible";

  private final SortedMap<String, Set<String>> factsByType = new TreeMap<>();

  private Signatures() {}

  /** The classes that are offered to programs: the public ones outside internal packages. */
  static Signatures of(JavaClasses classes) {
    Signatures signatures = new Signatures();
    classes.stream()
        .filter(type -> !(type.getPackageName() + ".").contains(INTERNAL))
        .map(JavaClass::reflect)
        .filter(Signatures::isVisible)
        .forEach(type -> signatures.factsByType.put(type.getName(), facts(type)));
    return signatures;
  }

  static Signatures of(String name, Class<?> type) {
    Signatures signatures = new Signatures();
    signatures.factsByType.put(name, facts(type));
    return signatures;
  }

  static Signatures parse(String text) {
    Signatures signatures = new Signatures();
    Set<String> facts = null;
    for (String line : text.lines().toList()) {
      if (line.startsWith(INDENT)) {
        facts.add(line.strip());
      } else {
        facts = new TreeSet<>();
        signatures.factsByType.put(line, facts);
      }
    }
    return signatures;
  }

  /** A member that mentions an internal type is not offered either, so it is left out. */
  String text() {
    StringBuilder text = new StringBuilder();
    factsByType.forEach(
        (type, facts) -> {
          text.append(type).append('\n');
          facts.stream()
              .filter(fact -> !fact.contains(INTERNAL))
              .forEach(fact -> text.append(INDENT).append(fact).append('\n'));
        });
    return text.toString();
  }

  List<String> mentionsOfInternalTypes() {
    return factsByType.entrySet().stream()
        .flatMap(type -> type.getValue().stream().map(fact -> type.getKey() + ": " + fact))
        .filter(fact -> fact.contains(INTERNAL))
        .toList();
  }

  Set<String> types() {
    return factsByType.keySet();
  }

  /** How a program written against these signatures could fail against the later ones. */
  List<String> breaksIn(Signatures later) {
    List<String> breaks = new ArrayList<>();
    for (Map.Entry<String, Set<String>> entry : factsByType.entrySet()) {
      Set<String> before = entry.getValue();
      Set<String> after = later.factsByType.get(entry.getKey());
      if (after == null) {
        breaks.add(entry.getKey() + " is gone");
        continue;
      }
      before.stream()
          .filter(fact -> !fact.startsWith(ABSTRACT) && !after.contains(fact))
          .forEach(fact -> breaks.add(entry.getKey() + " lost: " + fact));
      after.stream()
          .filter(fact -> fact.startsWith(ABSTRACT) && !before.contains(fact))
          .filter(fact -> before.contains(EXTENSIBLE))
          .forEach(fact -> breaks.add(entry.getKey() + " gained: " + fact));
    }
    return breaks;
  }

  private static boolean isVisible(Class<?> type) {
    Class<?> outer = type.getEnclosingClass();
    return isVisible(type.getModifiers()) && (outer == null || isVisible(outer));
  }

  private static boolean isVisible(int modifiers) {
    return isPublic(modifiers) || isProtected(modifiers);
  }

  private static Set<String> facts(Class<?> type) {
    Set<String> facts = new TreeSet<>();
    facts.add(kind(type) + typeParameters(type));
    boolean extensible = isExtensible(type);
    if (extensible) {
      facts.add(EXTENSIBLE);
    }
    supertypes(type).forEach(supertype -> facts.add("is " + supertype.getTypeName()));
    for (Member member : members(type).toList()) {
      String signature = signature(member);
      facts.add(signature);
      if (member instanceof Method && isAbstract(member.getModifiers())) {
        facts.add(ABSTRACT + signature);
      }
      if (member instanceof Method && extensible && isOverridable(member) && !type.isInterface()) {
        facts.add("overridable " + signature);
      }
    }
    return facts;
  }

  private static String kind(Class<?> type) {
    if (type.isInterface()) {
      return "interface";
    }
    if (type.isEnum() || type.isRecord()) {
      return type.isEnum() ? "enum" : "record";
    }
    return isAbstract(type.getModifiers()) ? "base class" : "class";
  }

  private static boolean isExtensible(Class<?> type) {
    boolean constructible =
        Stream.of(type.getDeclaredConstructors()).anyMatch(made -> isVisible(made.getModifiers()));
    return (type.isInterface() || constructible)
        && !isFinal(type.getModifiers())
        && !type.isSealed();
  }

  private static boolean isOverridable(Member method) {
    return !isFinal(method.getModifiers()) && !isStatic(method.getModifiers());
  }

  private static Stream<Type> supertypes(Class<?> type) {
    return parents(type)
        .flatMap(
            parent ->
                Stream.concat(
                    Stream.of(parent).filter(shown -> isVisible(raw(shown))),
                    isOwn(raw(parent)) ? supertypes(raw(parent)) : Stream.empty()));
  }

  /** Its own and those that it inherits from the project, so that a member may move up. */
  private static Stream<Member> members(Class<?> type) {
    Stream<Member> inherited =
        parents(type)
            .map(Signatures::raw)
            .filter(Signatures::isOwn)
            .flatMap(Signatures::members)
            .filter(member -> member instanceof Field || isInherited(member, type));
    Stream<Member> declared =
        Stream.<Member[]>of(
                type.getDeclaredConstructors(), type.getDeclaredMethods(), type.getDeclaredFields())
            .flatMap(Arrays::stream)
            .filter(member -> isVisible(member.getModifiers()) && !member.isSynthetic())
            .filter(member -> !isOnEveryObject(member));
    return Stream.concat(declared, inherited);
  }

  private static boolean isInherited(Member member, Class<?> heir) {
    return member instanceof Method method
        && Stream.of(heir.getDeclaredMethods())
            .noneMatch(
                own ->
                    own.getName().equals(method.getName())
                        && Arrays.equals(own.getParameterTypes(), method.getParameterTypes()));
  }

  private static boolean isOnEveryObject(Member member) {
    return member instanceof Method method && !isInherited(method, Object.class);
  }

  private static Stream<Type> parents(Class<?> type) {
    return Stream.concat(
            Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
        .filter(parent -> !List.of(Object.class, Record.class, Enum.class).contains(raw(parent)));
  }

  private static Class<?> raw(Type type) {
    return (Class<?>) (type instanceof ParameterizedType generic ? generic.getRawType() : type);
  }

  private static boolean isOwn(Class<?> type) {
    return type.getName().startsWith("dev.headgate.");
  }

  private static String signature(Member member) {
    int modifiers = member.getModifiers();
    String start =
        (isProtected(modifiers) ? "protected " : "") + (isStatic(modifiers) ? "static " : "");
    if (member instanceof Field field) {
      return "%s%s%s: %s"
          .formatted(
              start,
              isFinal(modifiers) ? "final " : "",
              field.getName(),
              field.getGenericType().getTypeName());
    }
    Executable code = (Executable) member;
    String thrown = names(code.getGenericExceptionTypes());
    return start
        + (code instanceof Method ? code.getName() : "new")
        + typeParameters(code)
        + "(%s%s)".formatted(names(code.getGenericParameterTypes()), code.isVarArgs() ? "..." : "")
        + (code instanceof Method method ? ": " + method.getGenericReturnType().getTypeName() : "")
        + (thrown.isEmpty() ? "" : " throws " + thrown);
  }

  private static String typeParameters(GenericDeclaration generic) {
    return Stream.of(generic.getTypeParameters())
        .map(variable -> "<" + variable + " extends " + names(variable.getBounds()) + ">")
        .collect(joining());
  }

  private static String names(Type[] types) {
    return Stream.of(types).map(Type::getTypeName).collect(joining(", "));
  }
}
