# One image for every part of Mayday; the command chooses the part. From the project's root:
#   docker build -f deploy/docker/Dockerfile -t mayday:0.1.0 .

FROM maven:3.9.9-eclipse-temurin-17 AS build
WORKDIR /src
COPY . .
RUN mvn -B -q -Dquick -Dmaven.test.skip -pl lab -am package \
 && sh deploy/docker/assemble /opt/mayday

FROM debian:12.11-slim
COPY --from=build /opt/mayday /opt/mayday
# /run/mayday is where docker-compose.yml keeps the secrets that it makes.
RUN useradd --uid 10001 --no-create-home --shell /usr/sbin/nologin mayday \
 && install -d -o mayday -m 700 /run/mayday
ENV JAVA_HOME=/opt/mayday/jre LANG=C.UTF-8
USER 10001
WORKDIR /opt/mayday
ENTRYPOINT ["/opt/mayday/mayday"]
CMD ["--help"]
