FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -o /cellwright ./cmd/cellwright

# The image holds no database: it is a worker, the web application or a client for a shared one.
# curl is for the check of health.
FROM debian:stable-slim
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates curl tzdata && rm -rf /var/lib/apt/lists/*
COPY --from=build /cellwright /usr/local/bin/cellwright
USER nobody
EXPOSE 8750
ENTRYPOINT ["cellwright"]
CMD ["worker"]
