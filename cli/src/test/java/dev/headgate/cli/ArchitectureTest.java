package dev.headgate.cli;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ArchitectureTest {
  private static final String ENGINE = "dev.headgate.engine..";
  static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(location -> !location.contains("/dev/headgate/testkit/"))
          .importPackages("dev.headgate");

  @ParameterizedTest
  @ValueSource(
      strings = {
        "dev.headgate.rules..",
        "dev.headgate.limiter..",
        "dev.headgate.analytics..",
        "dev.headgate.admin.."
      })
  void onlyItsOwnModuleKnowsAVerticle(String verticle) {
    classes()
        .that()
        .resideInAPackage(verticle)
        .should()
        .onlyHaveDependentClassesThat()
        .resideInAPackage(verticle)
        .check(PRODUCT);
  }

  @Test
  void theEngineNeedsNoOtherModuleAndNoVertx() {
    classes()
        .that()
        .resideInAPackage(ENGINE)
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            ENGINE,
            "java..",
            "com.fasterxml.jackson..",
            "org.yaml.snakeyaml..",
            "com.google.re2j..",
            "javax.crypto..",
            "com.nimbusds..",
            "com.github.benmanes.caffeine..",
            "com.maxmind.db..",
            "org.jspecify..")
        .check(PRODUCT);
  }

  @Test
  void theEngineDoesNoInputOrOutput() {
    noClasses()
        .that()
        .resideInAPackage(ENGINE)
        // MaxMind's reader takes an InetAddress, which is made from bytes and never looked up.
        .and()
        .doNotHaveSimpleName("Countries")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "java\\.(nio\\.(file|channels)\\..*|io\\.(File.*|RandomAccessFile|PrintStream|Console)"
                + "|net\\.(.*Socket.*|Inet.*Address|URL|http\\..*)|lang\\.Process.*)")
        .check(PRODUCT);
  }

  @Test
  void theEngineReadsNoClock() {
    noClasses()
        .that()
        .resideInAPackage(ENGINE)
        .should()
        .accessTargetWhere(describe("a clock is read", ArchitectureTest::readsAClock))
        .check(PRODUCT);
  }

  @Test
  void aNewPublicClassIsInTheApiOrInternal() throws IOException {
    Set<String> released = ReleasedClassesTest.released().types();

    assertThat(Signatures.of(PRODUCT).types())
        .filteredOn(type -> !released.contains(type) && !type.startsWith("dev.headgate.api."))
        // A released record that must grow gets one nested object for its new parts.
        .filteredOn(type -> !released.contains(type.replaceFirst("\\$Options$", "")))
        .as("new public classes outside dev.headgate.api and internal packages")
        .isEmpty();
  }

  @Test
  void theApiMentionsNothingInternal() {
    assertThat(Signatures.of(PRODUCT).mentionsOfInternalTypes())
        .noneMatch(mention -> mention.startsWith("dev.headgate.api."));
  }

  /** The file only shrinks: take a line out once its dependency is in no cycle. */
  @Test
  void noCycleOfPackagesIsAdded() throws IOException {
    assertThat(dependenciesInCycles())
        .containsExactlyInAnyOrderElementsOf(
            Files.readAllLines(Path.of("src/test/resources/package-cycles.txt")));
  }

  private static Set<String> dependenciesInCycles() {
    Map<String, Set<String>> uses = new TreeMap<>();
    for (JavaClass type : PRODUCT) {
      type.getDirectDependenciesFromSelf().stream()
          .map(dependency -> dependency.getTargetClass().getBaseComponentType().getPackageName())
          .filter(used -> used.startsWith("dev.headgate.") && !used.equals(type.getPackageName()))
          .forEach(uses.computeIfAbsent(type.getPackageName(), user -> new TreeSet<>())::add);
    }
    Set<String> inCycles = new TreeSet<>();
    uses.forEach(
        (user, all) ->
            all.stream()
                .filter(used -> reaches(uses, used, user, new HashSet<>()))
                .forEach(used -> inCycles.add(user + " -> " + used)));
    return inCycles;
  }

  private static boolean reaches(
      Map<String, Set<String>> uses, String from, String to, Set<String> visited) {
    return from.equals(to)
        || (visited.add(from)
            && uses.get(from).stream().anyMatch(next -> reaches(uses, next, to, visited)));
  }

  private static boolean readsAClock(JavaAccess<?> access) {
    return (access.getTargetOwner().getName() + "." + access.getName())
        .matches(
            "java\\.(lang\\.System\\.(nanoTime|currentTimeMillis)|lang\\.Thread\\.sleep"
                + "|time\\.(\\w+\\.now|Clock\\..*|InstantSource\\..*)|util\\.(Date\\.<init>|Calendar\\..*))");
  }
}
