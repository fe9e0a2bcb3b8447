# Build it from the repository's root: docker build -f deploy/Dockerfile -t restaurant-dispatch .
FROM python:3.11-slim AS build
COPY pyproject.toml constraints.txt README.md LICENSE /source/
COPY dispatch /source/dispatch
COPY plugins /source/plugins
COPY simulators /source/simulators
RUN python -m venv /opt/dispatch \
    && /opt/dispatch/bin/pip install --no-cache-dir -c /source/constraints.txt "/source[osm,postgres]"

FROM python:3.11-slim
# osmium's wheel links against it.
RUN apt-get update && apt-get install -y --no-install-recommends libexpat1 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --home-dir /data --create-home dispatch
COPY --from=build /opt/dispatch /opt/dispatch
ENV PATH=/opt/dispatch/bin:$PATH NUMBA_CACHE_DIR=/data/cache XDG_CACHE_HOME=/data/cache
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8080
HEALTHCHECK CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8080/healthz')"]
ENTRYPOINT ["dispatch"]
CMD ["run", "--config", "/data/dispatch.toml"]
