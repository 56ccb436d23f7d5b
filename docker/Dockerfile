# From the repository's root: docker build -f docker/Dockerfile -t agcodes .
ARG RUST_IMAGE=rust:1.95-bookworm

FROM ${RUST_IMAGE} AS build
WORKDIR /source
COPY . .
RUN docker/stage /out

# docker/build reuses everything from here on.
FROM scratch
COPY --from=build /out/root /
COPY --from=build --chown=65532:65532 /out/data /data
USER 65532:65532
ENV AGCODES_LISTEN=0.0.0.0:8080 AGCODES_STORE=/data
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=5s CMD ["/agcodes", "healthcheck"]
ENTRYPOINT ["/agcodes"]
