version: "2"
run:
  allow-parallel-runners: true
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - gocognit
    - gocritic
    - intrange
    - modernize
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usetesting
  settings:
    # The layers of docs/architecture.md.
    depguard:
      rules:
        front-ends:
          files: ["**/internal/cli/**", "**/internal/web/**", "**/internal/report/**", "!$test"]
          deny:
            - { pkg: github.com/cellwright/cellwright/internal/store, desc: call a use case of package app }
            - { pkg: github.com/cellwright/cellwright/internal/jobs, desc: call a use case of package app }
            - { pkg: github.com/cellwright/cellwright/internal/localdb, desc: call a use case of package app }
            - { pkg: github.com/jackc/pgx, desc: call a use case of package app }
        below-the-front-ends:
          files: ["**/internal/**", "!**/internal/cli/**", "!**/internal/web/**", "!**/internal/report/**", "!**/internal/bench/**", "!$test"]
          deny:
            - { pkg: github.com/cellwright/cellwright/internal/cli, desc: only front ends print }
            - { pkg: github.com/cellwright/cellwright/internal/report, desc: only front ends render }
            - { pkg: github.com/cellwright/cellwright/internal/web, desc: only front ends serve }
            - { pkg: github.com/spf13/cobra, desc: only package cli knows flags }
        sqlc-rows:
          files: ["$all", "!**/internal/store/**"]
          deny:
            - { pkg: github.com/cellwright/cellwright/internal/store/db, desc: sqlc's rows stay inside package store }
        checker:
          files: ["**/internal/proof/*.go", "!$test"]
          list-mode: strict
          allow:
            - $gostd
            - github.com/cellwright/cellwright/internal/plant$
            - github.com/cellwright/cellwright/internal/design$
        pure:
          files:
            - "**/internal/plant/**"
            - "**/internal/design/**"
            - "**/internal/flow/**"
            - "**/internal/site/**"
            - "**/internal/review/**"
            - "**/internal/edit/**"
            - "**/internal/solve/**"
            - "**/internal/sim/**"
            - "**/internal/proof/**"
            - "!$test"
          deny:
            - { pkg: github.com/cellwright/cellwright/internal/app, desc: values and solvers are pure }
            - { pkg: github.com/cellwright/cellwright/internal/store, desc: values and solvers are pure }
            - { pkg: github.com/cellwright/cellwright/internal/jobs, desc: values and solvers are pure }
            - { pkg: github.com/cellwright/cellwright/internal/tables, desc: values and solvers are pure }
            - { pkg: github.com/jackc/pgx, desc: values and solvers are pure }
            - { pkg: os, desc: values and solvers are pure }
            - { pkg: net, desc: values and solvers are pure }
            - { pkg: log, desc: values and solvers are pure }
    gocognit:
      min-complexity: 35
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    presets:
      - std-error-handling
formatters:
  enable:
    - gofmt
    - goimports
  settings:
    goimports:
      local-prefixes:
        - github.com/cellwright/cellwright
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
