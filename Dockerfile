FROM debian:12-slim AS build
WORKDIR /source
# First the packages alone, so that a change of the code does not fetch them again.
COPY scripts/install-packages.sh scripts/
RUN scripts/install-packages.sh build
COPY . .
RUN scripts/build.sh muster && cmake --install build --component program --strip --prefix /opt/muster

FROM debian:12-slim
COPY scripts/install-packages.sh /tmp/
RUN /tmp/install-packages.sh run && rm -r /tmp/install-packages.sh /var/lib/apt/lists/* \
    && install -d -o 10001 -g 10001 /var/lib/muster
COPY --from=build /opt/muster/bin/muster /usr/local/bin/
USER 10001:10001
# Without --store, the data goes to muster-data in this folder.
WORKDIR /var/lib/muster
VOLUME /var/lib/muster
# These take TLS and tokens, or MUSTER_ALLOW_INSECURE=true.
ENV MUSTER_LISTEN=0.0.0.0:7600 MUSTER_HTTP=0.0.0.0:7601
EXPOSE 7600 7601
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s CMD ["muster", "health", "--timeout", "4"]
ENTRYPOINT ["muster"]
CMD ["serve"]
