# A shared server with two workers and the web application. It has no default password and no default account:
#     export CELLWRIGHT_PASSWORD=…
#     docker compose run --rm web user add NAME --role approver
#     docker compose up --detach
services:
  db:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: cellwright
      POSTGRES_PASSWORD: ${CELLWRIGHT_PASSWORD:?choose a password for the database}
    ports:
      - ${CELLWRIGHT_LISTEN:-127.0.0.1}:5432:5432
    volumes:
      - data:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=cellwright]
      interval: 5s
      retries: 20

  worker:
    build: .
    restart: unless-stopped
    environment:
      CELLWRIGHT_DATABASE_URL: postgres://cellwright@db/cellwright
      PGPASSWORD: ${CELLWRIGHT_PASSWORD:?choose a password for the database}
    depends_on:
      db:
        condition: service_healthy
    stop_grace_period: 1m
    deploy:
      replicas: 2

  web:
    build: .
    restart: unless-stopped
    # The port is published on the loopback alone, for a proxy on this machine. Its requests
    # arrive from Docker's own network, which has one of the private ranges.
    command:
      - serve
      - --listen=:8750
      - --jobs=0
      - --proxy=10.0.0.0/8,172.16.0.0/12,192.168.0.0/16
      - --origin=${CELLWRIGHT_ORIGIN:-http://localhost:8750}
      - --prefix=${CELLWRIGHT_PREFIX:-}
    environment:
      CELLWRIGHT_DATABASE_URL: postgres://cellwright@db/cellwright
      PGPASSWORD: ${CELLWRIGHT_PASSWORD:?choose a password for the database}
      CELLWRIGHT_AUDITOR_URL: ${CELLWRIGHT_AUDITOR_URL:-}
      TZ: ${TZ:-UTC}
    ports:
      - 127.0.0.1:8750:8750
    depends_on:
      db:
        condition: service_healthy
    stop_grace_period: 20s
    healthcheck:
      test: [CMD, curl, --fail, --silent, "http://127.0.0.1:8750${CELLWRIGHT_PREFIX:-}/healthz"]
      interval: 30s

volumes:
  data:
