package dev.headgate.cli;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ArchitectureTest {
  private static final String ENGINE = "dev.headgate.engine..";
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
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

  private static boolean readsAClock(JavaAccess<?> access) {
    return (access.getTargetOwner().getName() + "." + access.getName())
        .matches(
            "java\\.(lang\\.System\\.(nanoTime|currentTimeMillis)|lang\\.Thread\\.sleep"
                + "|time\\.(\\w+\\.now|Clock\\..*|InstantSource\\..*)|util\\.(Date\\.<init>|Calendar\\..*))");
  }
}
