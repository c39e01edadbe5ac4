CARGO ?= cargo
# Where `make install` puts bin/derivex. Cargo's own folder by default.
PREFIX ?=
# A folder of texts for `make bench`.
CORPUS ?=

export CARGO PREFIX
export CARGO_TARGET_DIR ?= $(CURDIR)/target

EXE := $(if $(filter Windows_NT,$(OS)),.exe)
DEBUG := $(CARGO_TARGET_DIR)/debug/derivex$(EXE)
RELEASE := $(CARGO_TARGET_DIR)/release/derivex$(EXE)
# The benchmark is outside the workspace.
BENCHMARK := --manifest-path server/benches/Cargo.toml

.PHONY: help build try install vsix bench test lint test-rust test-emacs test-vscode
.NOTPARALLEL:

help: ## List these targets
	@sed -n 's/^\([a-z-]*\):.*## /\1|/p' Makefile | awk -F'|' '{ printf "make %-12s %s\n", $$1, $$2 }'

build: ## Build target/release/derivex
	@scripts/prerequisites.sh rust
	$(CARGO) build --release --locked --package derivex

try: build ## Open the samples in VS Code or Emacs, or search them on the command line
	@scripts/try.sh "$(RELEASE)"

install: build ## Install the server, and the plug-in for each editor that is found
	@scripts/install.sh "$(RELEASE)"

vsix: build ## Package the VS Code extension, with the server inside, as derivex.vsix
	vscode-extension/scripts/package.sh "$(RELEASE)" derivex.vsix

bench: ## Time the engine beside its peers; CORPUS names a folder of texts
	@scripts/prerequisites.sh rust
	RUSTFLAGS="-C target-cpu=native" $(CARGO) run --release --locked --target-dir "$(CARGO_TARGET_DIR)/bench" \
	  $(BENCHMARK) -- $(if $(CORPUS),"$(CORPUS)")

test: lint test-rust test-emacs test-vscode ## Run every suite

lint: ## Check the Rust code with rustfmt and clippy
	@scripts/prerequisites.sh rust lints
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --workspace --all-targets -- -D warnings
	$(CARGO) fmt $(BENCHMARK) --check
	$(CARGO) clippy $(BENCHMARK) --all-targets -- -D warnings

test-rust: ## Test the crates, and the binary from outside
	@scripts/prerequisites.sh rust
	$(CARGO) test --locked --workspace

test-emacs: $(DEBUG) ## Test the Emacs package, Eglot, lsp-mode and Neovim
	@scripts/prerequisites.sh emacs
	DERIVEX_BIN="$(DEBUG)" emacs/test/run.sh

test-vscode: $(DEBUG) ## Test the packaged extension in VS Code
	@scripts/prerequisites.sh vscode
	DERIVEX_BIN="$(DEBUG)" vscode-extension/scripts/test.sh

# The tests' build of the binary. `cargo build` would choose other features, and compile it all again.
.PHONY: $(DEBUG)
$(DEBUG):
	@scripts/prerequisites.sh rust
	$(CARGO) test --locked --workspace --test end_to_end --no-run
