version: "2"
run:
  build-tags: [interop, bench, soak]
linters:
  default: standard
  enable: [bodyclose, copyloopvar, depguard, errorlint, gocritic, misspell, nilerr, revive, unconvert, usestdlibvars, wastedassign]
  settings:
    depguard: # imports go one way: scan, then programs and io, then devices, then runtime
      rules:
        scan:
          files: ["${base-path}/scan/**"]
          deny: [{pkg: takt/, desc: scan imports nothing of ours}]
        internal:
          files: ["${base-path}/internal/**"]
          deny: [{pkg: takt/scan}, {pkg: takt/programs}, {pkg: takt/io}, {pkg: takt/devices}, {pkg: takt/runtime}]
        programs:
          files: ["${base-path}/programs/**"]
          deny: [{pkg: takt/io}, {pkg: takt/devices}, {pkg: takt/runtime}]
        io:
          files: ["${base-path}/io/**"]
          deny: [{pkg: takt/programs}, {pkg: takt/devices}, {pkg: takt/runtime}]
        devices:
          files: ["${base-path}/devices/**"]
          deny: [{pkg: takt/programs}, {pkg: takt/runtime}]
        core:
          files: ["${base-path}/runtime/internal/core/**"]
          deny:
            - {pkg: takt/runtime/controller, desc: the core reaches the shell by the link alone}
            - {pkg: takt/runtime/journal, desc: the log is the shell's}
            - {pkg: takt/runtime/retain, desc: the disk is the shell's}
            - {pkg: takt/internal/production, desc: SQLite is the shell's}
            - {pkg: net/http, desc: servers are the shell's}
        gopher-lua:
          list-mode: lax
          allow: [github.com/yuin/gopher-lua/ast, github.com/yuin/gopher-lua/parse]
          deny: [{pkg: github.com/yuin/gopher-lua, desc: only its parser is used; the machine is programs/internal/lua}]
    misspell:
      ignore-rules: [mosquitto]
    errcheck:
      exclude-functions: [fmt.Fprintf, fmt.Fprintln]
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [takt/]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
