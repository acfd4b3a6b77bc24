SHELL := bash
CACHE := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/beryl
TARGET := $(or $(CARGO_TARGET_DIR),target)
export PATH := $(CACHE)/tools/bin:$(PATH)

ADDR ?= 127.0.0.1:8080
WEB_CRATES := beryl-app beryl-designer beryl-viewer beryl-worker
WEB := $(WEB_CRATES:%=-p %)
NATIVE := --workspace $(WEB_CRATES:%=--exclude %)

SCRIPTS := '**/*.{css,js,cjs,mjs,ts}'

PROGRAM := -p beryl-cli

.PHONY: run quick app build dist dev test format lint unit unit-scripts e2e e2e-release bench setup setup-test
.NOTPARALLEL:

run: quick
	out/beryl serve --addr $(ADDR)

# Leaves a program that reads the app from dist/ as it runs, and so works only beside this checkout.
quick: setup
	scripts/app.sh
	@echo "Building the program. The first time takes some minutes."
	cargo build --locked $(PROGRAM)
	mkdir -p out && rm -f out/beryl && cp $(TARGET)/debug/beryl out/beryl

app: setup
	scripts/app.sh --release

build: app
	cargo build --release --locked -p beryl-cli
	mkdir -p out && rm -f out/beryl && cp $(TARGET)/release/beryl out/beryl

dist: build
	scripts/dist.sh

dev: setup
	cargo build --locked -p beryl-cli
	scripts/dev.sh $(TARGET)/debug/beryl $(ADDR)

# The unit tests build the program with other features, so the browser tests take that build.
test: PROGRAM := $(NATIVE) --bins --tests
test: lint unit unit-scripts e2e

# Each of the first two moves what the other then has to lay out.
format: setup-test
	cargo fmt --all && leptosfmt --quiet app/src && cargo fmt --all
	cargo fmt --manifest-path scripts/thai-words/Cargo.toml
	npx prettier --log-level warn --write $(SCRIPTS)
	ruff format --quiet .

lint: setup-test
	cargo fmt --all --check
	cargo fmt --check --manifest-path scripts/thai-words/Cargo.toml
	leptosfmt --check --quiet app/src
	node scripts/check-imports.js
	npx prettier --log-level warn --check $(SCRIPTS)
	cargo clippy --locked $(NATIVE) --all-targets -- -D warnings
	cargo clippy --locked $(WEB) --target wasm32-unknown-unknown -- -D warnings
	cargo clippy --locked --manifest-path scripts/thai-words/Cargo.toml --target-dir $(TARGET)/thai-words -- -D warnings
	npx tsc -p . && npx tsc -p public
	npx eslint .
	npx stylelint 'style/*.css'
	shellcheck scripts/*.sh .ci/run bench/jasper/*.sh api/database/tests/servers/xmla/serve.sh
	javac -Xlint:all,-path -Werror -d $(TARGET)/java -cp "$$(printf '/usr/share/java/%s.jar:' jetty9-{server,servlet,util} servlet-api mondrian)" api/database/tests/servers/xmla/Serve.java
	ruff check . && ruff format --check . && mypy --strict $$(git ls-files '*.py' ':!*/tests/*')

unit: setup-test
	cargo test --locked $(NATIVE) $(ARGS)

unit-scripts: setup
	node --test scripts/wasm/tests/*.test.js

# For example: make e2e ARGS=e2e/links.spec.ts
e2e: setup-test quick
	npx playwright test $(ARGS)

# The same tests, and those of the split worker, on what is released.
e2e-release: setup-test build
	npx playwright test $(ARGS)

# For example: make bench ARGS="--peer bench/jasper/run.sh"
bench: setup-test build
	cargo run --release --locked -p beryl-formula --example row_cost
	node bench/dragging.mjs
	node bench/invoices.mjs
	node bench/burst.mjs
	node bench/readers.mjs
	node bench/responses.mjs
	python3 bench/growth.py out/beryl
	python3 bench/subreports.py out/beryl
	python3 bench/crosstab.py out/beryl
	bench/run $(ARGS)

setup:
	scripts/setup.sh

setup-test:
	scripts/setup.sh --test
