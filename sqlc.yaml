# `go generate ./internal/store` turns sql/queries into internal/store/db.
version: "2"
sql:
  - engine: postgresql
    # The migrations that shape the tables which sql/queries name.
    schema:
      - migrations/00001_plants.sql
      - migrations/00002_runs.sql
      - sql/sqlc-schemas.sql
      - migrations/00007_jobs.sql
      - migrations/00009_housekeeping.sql
      - migrations/00019_checkpoints.sql
      - migrations/00020_certificates.sql
      - migrations/00021_accounts.sql
    queries: sql/queries
    gen:
      go:
        package: db
        out: internal/store/db
        sql_package: pgx/v5
        emit_pointers_for_null_types: true
        omit_unused_structs: true
        omit_sqlc_version: true
        query_parameter_limit: 3
        rename:
          store_incumbent: Incumbent
          store_job: Job
          store_question: Question
          store_review: Review
          store_revision: Revision
          store_run: Run
          store_run_state: RunState
          store_user: User
          store_version: Version
        overrides:
          - { db_type: pg_catalog.int4, go_type: int }
          - { db_type: pg_catalog.int4, nullable: true, go_type: { type: int, pointer: true } }
          - { db_type: pg_catalog.interval, go_type: time.Duration }
          - { db_type: pg_catalog.interval, nullable: true, go_type: { import: time, type: Duration, pointer: true } }
          - { db_type: timestamptz, go_type: time.Time }
          - { db_type: timestamptz, nullable: true, go_type: { import: time, type: Time, pointer: true } }
          - { column: store.questions.parameters, go_type: github.com/cellwright/cellwright/internal/solve.Params }
          - { column: store.questions.sense, go_type: github.com/cellwright/cellwright/internal/solve.Sense }
          - column: store.run_states.stop
            go_type: { import: github.com/cellwright/cellwright/internal/solve, type: Stop, pointer: true }
