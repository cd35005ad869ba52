# From the project's root: docker build -f docker/Dockerfile -t headgate .
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /src
COPY . .
RUN --mount=type=cache,target=/root/.m2 mvn -B -ntp -q -Dquick -DskipTests package -pl cli -am

FROM eclipse-temurin:17-jre
RUN groupadd --gid 10001 headgate \
 && useradd --uid 10001 --gid 10001 --no-create-home --shell /usr/sbin/nologin headgate \
 && install -d -o 10001 -g 10001 -m 700 /var/lib/headgate
COPY --from=build /src/cli/target/headgate.jar /opt/headgate/headgate.jar
COPY conf/jvm.options docker/healthcheck /opt/headgate/

USER 10001:10001
ENV HEADGATE_LISTEN=:8080
ENV HEADGATE_ADMIN_LISTEN=:8081
ENV HEADGATE_DATA_DIR=/var/lib/headgate
VOLUME /var/lib/headgate
EXPOSE 8080 8081

HEALTHCHECK --interval=10s --timeout=5s --start-period=60s CMD ["/opt/headgate/healthcheck"]
ENTRYPOINT ["java", "@/opt/headgate/jvm.options", "-XX:MaxRAMPercentage=55", "-XX:+ExitOnOutOfMemoryError", "-jar", "/opt/headgate/headgate.jar"]
CMD ["run"]
