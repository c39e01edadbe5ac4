CARGO ?= cargo
# Where `make install` puts bin/derivex. Cargo's own folder by default.
PREFIX ?=
# A folder of texts for `make bench`.
CORPUS ?=
# The platforms for `make dist`, such as linux-arm64. By default, all that this system can build.
PLATFORMS ?=

export CARGO PREFIX
export CARGO_TARGET_DIR ?= $(CURDIR)/target
# Where scripts/prerequisites.sh puts a Node, if the system's is too old.
export PATH := $(CURDIR)/.cache/node/bin:$(PATH)

EXE := $(if $(filter Windows_NT,$(OS)),.exe)
DEBUG := $(CARGO_TARGET_DIR)/debug/derivex$(EXE)
RELEASE := $(CARGO_TARGET_DIR)/release/derivex$(EXE)
# The benchmark is outside the workspace.
BENCHMARK := --manifest-path server/benches/Cargo.toml
SASSY := --manifest-path server/benches/sassy/Cargo.toml

.PHONY: help build try install vsix dist bench fuzz test lint test-scripts test-native test-platforms test-neovim test-rust test-emacs test-vscode
.NOTPARALLEL:

help: ## List these targets
	@sed -n 's/^\([a-z-]*\):.*## /\1|/p' Makefile | awk -F'|' '{ printf "make %-15s %s\n", $$1, $$2 }'

build: ## Build target/release/derivex
	@scripts/prerequisites.sh rust
	$(CARGO) build --release --locked --package derivex

try: build ## Open the samples in VS Code or Emacs, or search them on the command line
	@scripts/try.sh "$(RELEASE)"

install: build ## Install the server, and the plug-in for each editor that is found
	@scripts/install.sh "$(RELEASE)"

vsix: build ## Package the VS Code extension, with the server inside, as derivex.vsix
	@scripts/prerequisites.sh node
	vscode-extension/scripts/package.sh "$(RELEASE)" derivex.vsix

dist: build ## Build an archive and a .vsix for each platform, with checksums, in dist/
	scripts/dist.sh $(PLATFORMS)

fuzz: ## Fuzz each target for SECONDS (60)
	for seeds in fuzz/seeds/*.txt; do fuzz/run "$$(basename "$$seeds" .txt)" $(SECONDS) || exit; done

bench: build ## Time the engine beside its peers; docs/performance.md explains CORPUS, BENCH, CASE and RECORD
	@scripts/prerequisites.sh rust ripgrep
	RUSTFLAGS="-C target-cpu=native" $(CARGO) build --release --locked --target-dir "$(CARGO_TARGET_DIR)/sassy" $(SASSY)
	DERIVEX="$(RELEASE)" TIME_SASSY="$(CARGO_TARGET_DIR)/sassy/release/time-sassy$(EXE)" \
	  $(CARGO) run --release --locked --target-dir "$(CARGO_TARGET_DIR)/bench" $(BENCHMARK) -- $(if $(CORPUS),"$(CORPUS)")

test: lint test-scripts test-rust test-emacs test-neovim test-vscode ## Run every suite

lint: ## Check the Rust code with rustfmt and clippy, and the scripts with ShellCheck
	@scripts/prerequisites.sh rust lints
	shellcheck --external-sources .ci/run fuzz/run scripts/*.sh tests/*.sh tests/clients/*.sh emacs/*.sh emacs/test/*.sh vscode-extension/scripts/*.sh
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --workspace --all-targets -- -D warnings
	$(CARGO) fmt $(BENCHMARK) --check
	$(CARGO) fmt $(SASSY) --check
	$(CARGO) clippy $(BENCHMARK) --all-targets -- -D warnings

test-rust: ## Test the crates, and the binary from outside
	@scripts/prerequisites.sh hosts ripgrep rust
	$(CARGO) test --locked --workspace

test-scripts: $(DEBUG) ## Test the scripts that try and install Derivex
	tests/scripts.sh "$(DEBUG)"

test-native: ## Test only the engine and the server, which need no other language or editor
	@scripts/prerequisites.sh rust ripgrep
	$(CARGO) test --locked --package derivex-engine --package derivex --lib --bins --test end_to_end --test large

test-platforms: ## Test the engine and the server on ARM and Windows, in emulators
	@scripts/prerequisites.sh rust
	scripts/test-platforms.sh

test-emacs: $(DEBUG) ## Test the Emacs package, Eglot and lsp-mode
	@scripts/prerequisites.sh emacs
	DERIVEX_BIN="$(DEBUG)" emacs/test/run.sh

test-neovim: $(DEBUG) ## Test the set-up for Neovim
	tests/clients/neovim.sh "$(DEBUG)"

test-vscode: $(DEBUG) ## Test the packaged extension in VS Code
	@scripts/prerequisites.sh node vscode
	DERIVEX_BIN="$(DEBUG)" vscode-extension/scripts/test.sh

# The tests' build of the binary. `cargo build` would choose other features, and compile it all again.
.PHONY: $(DEBUG)
$(DEBUG):
	@scripts/prerequisites.sh rust
	$(CARGO) test --locked --workspace --test end_to_end --no-run
