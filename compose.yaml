# A shared server with two workers. It has no default password:
#     CELLWRIGHT_PASSWORD=… docker compose up --detach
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

volumes:
  data:
