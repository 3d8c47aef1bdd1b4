LINT_VERSION := v2.15.0
TOOLS ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/takt
LINT := $(TOOLS)/golangci-lint-$(LINT_VERSION)/golangci-lint

.PHONY: build web demo test lint interop bench soak chaos fuzz docs dist install uninstall

WEB := runtime/web

# All that needs no race detector is compiled as the binary is, and so only once.
STATIC = CGO_ENABLED=0 GOFLAGS='-trimpath $(GOFLAGS)'
BUILD = $(STATIC) go build -ldflags '-X takt/internal/release.version=$(shell packaging/version)'

build: web
	$(BUILD) -o bin/takt ./cmd/takt

web: $(WEB)/node_modules
	cd $(WEB) && npm run --silent build

%/node_modules: %/package-lock.json
	cd $* && npm_config_nodedir=$(NODE_DIR) npm ci --no-audit --no-fund
	touch $@

# Node's own headers, or a native module would download them.
NODE_DIR = $(shell node -p 'path.resolve(process.execPath, "../..")')

demo: build
	bin/takt -C examples/press run --sim --watch

# The race detector needs a C compiler. Without one, the tests run without it.
RACE = $(if $(filter 1,$(shell go env CGO_ENABLED)),-race)

# The property tests draw the same cases every time, unless RAPID_SEED=0.
RAPID_SEED ?= 1
test: lint web
	RAPID_SEED=$(RAPID_SEED) go test $(RACE) -vet=off -p 4 ./...

lint: $(LINT) $(WEB)/node_modules
	cd $(WEB) && npm run --silent check
	$(STATIC) go vet -tags interop,bench,soak ./...
	$(STATIC) $(LINT) run

$(LINT):
	$(STATIC) GOBIN=$(dir $(LINT)) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

interop: build interop/peers/node_modules
	GOARCH=arm64 $(BUILD) -o bin/takt-arm64 ./cmd/takt
	$(STATIC) go test -tags interop -count=1 -run Interop ./interop ./programs/internal/lua/conformance

bench: build interop/peers/node_modules
	go test -tags bench -run '^$$' -bench . -benchtime 1x -timeout 30m ./bench

# It fills a disk of its own, which needs a mount namespace.
SOAK ?= 20m
soak: build
	go test -v -count=1 -run Endurance ./programs -cycles 10000000
	go test -tags soak -v -count=1 -timeout 0 -exec 'unshare --map-root-user --mount' ./soak -for $(SOAK)

# The drivers against devices that misbehave, in virtual time. A failure names its seed.
SEEDS ?= 100000
REWIRINGS ?= 5000
chaos:
	$(STATIC) go test -v -count=1 -timeout 0 -run 'Seeds|Rewiring' ./runtime/field/internal/chaos -seeds $(SEEDS) -rewirings $(REWIRINGS)

# Each target in turn, until one fails. Go keeps the input that failed in the package's testdata.
FUZZTIME ?= 2m
fuzz:
	grep -ro --include='*_test.go' --exclude-dir=node_modules '^func Fuzz\w*' . | sort | sed 's|/[^/]*:func | |' | while read -r dir name; do \
		echo "$$dir $$name"; \
		go test -run '^$$' -fuzz "^$$name\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 20x $$dir || exit; \
	done

dist: build
	rm -rf dist
	GOARCH=amd64 $(BUILD) -o dist/takt-linux-amd64 ./cmd/takt
	GOARCH=arm64 $(BUILD) -o dist/takt-linux-arm64 ./cmd/takt
	GOARCH=arm GOARM=7 $(BUILD) -o dist/takt-linux-armv7 ./cmd/takt
	packaging/deb dist/takt-linux-amd64 amd64 dist
	packaging/deb dist/takt-linux-arm64 arm64 dist
	packaging/deb dist/takt-linux-armv7 armhf dist
	cd dist && sha256sum takt* >SHA256SUMS

PREFIX ?= /usr/local

# It builds only if there is no binary yet, so that root needs neither Go nor Node.
install: $(if $(wildcard bin/takt),,build)
	DESTDIR='$(DESTDIR)' PREFIX='$(PREFIX)' packaging/files install bin/takt
	@echo 'Takt is installed. To run it as a service, see docs/install.md.'

uninstall:
	DESTDIR='$(DESTDIR)' PREFIX='$(PREFIX)' packaging/files uninstall

# Rewrites the generated pages.
docs:
	go test ./docs -run Generated -update
