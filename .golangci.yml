version: "2"

run:
  tests: true

linters:
  default: standard
  enable:
    - copyloopvar
    - errorlint
    - forbidigo
    - misspell
    - nolintlint
    - revive
    - unconvert
  settings:
    forbidigo:
      forbid:
        - pattern: ^testing\.AllocsPerRun$
          msg: use heap.Allocations, whose count does not depend on chance
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    rules:
      # Tests that are mostly goals read better without the package name.
      - path: _test\.go$
        linters: [revive]
        text: dot-imports

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
