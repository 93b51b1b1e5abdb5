# `make help` lists the targets: each has a `##` comment.

GO ?= go
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null)
stamp = -ldflags '-X main.release=$(VERSION)'
GOLANGCI_LINT_VERSION := v2.15.0
GOLANGCI_LINT := bin/tools/$(GOLANGCI_LINT_VERSION)/golangci-lint
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64
export CGO_ENABLED ?= 0

.DEFAULT_GOAL := build
.DELETE_ON_ERROR:

.PHONY: build
build: ## Build bin/jld
	$(GO) build $(stamp) -o bin/jld ./cmd/jld

.PHONY: test
test: ## Run the tests; needs only Go
	$(GO) test ./...

.PHONY: test-portable
test-portable: ## Test the networks on the kernels that have no assembly
	JLD_KERNEL=portable $(GO) test -count=1 ./internal/networks/kernel ./internal/networks/network ./model ./train

RACE_PACKAGES ?= ./internal/running/parallel ./infer ./train ./cmd/jld

.PHONY: test-race
test-race: ## Run the concurrent code under the race detector; needs a C compiler
	CGO_ENABLED=1 $(GO) test -race -run 'Map|ManyGoroutines|Resume|Machine|Scripts/threads' $(RACE_PACKAGES)

# A file that depends on FILE.settings is remade when that target's SETTINGS change.
.PHONY: FORCE
%.settings: FORCE
	@mkdir -p '$(@D)'
	@settings='$(subst ','\'',$(strip $(SETTINGS)))'; \
	test -f '$@' && test "$$(cat '$@')" = "$$settings" || printf '%s\n' "$$settings" > '$@'

DATASET ?= out/dataset.parquet
dataset_flags = $(strip $(addprefix --periods ,$(PERIODS)) $(addprefix --records ,$(RECORDS)) $(addprefix --seed ,$(SEED)) \
	$(addprefix --suite ,$(SUITE)) $(addprefix --config ,$(CONFIG)) $(addprefix --from ,$(FROM)) \
	$(addprefix --scheduler ,$(SCHEDULER)) $(addprefix --labeller ,$(LABELLER)) $(DATASET_FLAGS))

.PHONY: dataset
dataset: $(DATASET) ## Label a dataset; takes SCHEDULER, PERIODS, RECORDS, SEED, SUITE, CONFIG, FROM, LABELLER

$(DATASET).settings: SETTINGS = $(dataset_flags)
$(DATASET): $(DATASET).settings $(CONFIG) $(FROM) | build
	bin/jld dataset --out $@ $(dataset_flags)

.PHONY: bench
bench: build ## Repeat the paper's evaluation into out/bench; takes FILES, BENCH_FLAGS
	bin/jld bench $(if $(FILES),--suite all $(FILES)) $(BENCH_FLAGS)

MODEL ?= checkpoints/trained.safetensors
train_preset_paper := --features 1 --epochs 1000 --position-epochs 2000
train_preset = $(if $(PRESET),$(or $(train_preset_$(PRESET)),$(error PRESET is $(PRESET): the only preset is paper)))
train_flags = $(strip --data $(DATASET) $(DATA) $(train_preset) $(addprefix --features ,$(FEATURES)) \
	$(addprefix --epochs ,$(EPOCHS)) $(addprefix --position-epochs ,$(POSITION_EPOCHS)) \
	$(addprefix --init ,$(INIT)) $(addprefix --seed ,$(SEED)) $(TRAIN_FLAGS))

.PHONY: train
train: $(MODEL) ## Train a model; takes PRESET=paper, EPOCHS, POSITION_EPOCHS, FEATURES, INIT, DATA, RESUME=1
	@bin/jld inspect $(MODEL) | grep -q 'feature version 3' && example=engine-control || example=brake-by-wire; \
	echo "Try it: bin/jld synth --model $(MODEL) examples/$$example.json"

# jld writes a checkpoint whole or not at all, so a later failure must not delete it.
.PRECIOUS: $(MODEL)
$(MODEL).settings: SETTINGS = $(train_flags)
$(MODEL): $(MODEL).settings $(DATASET) $(DATA) $(filter-out embedded $(MODEL),$(INIT)) | build
	bin/jld train --out $@ $(train_flags) $(if $(RESUME),--resume)

SOAK_SYSTEMS ?= 100000
SOAK_SEED ?= 0

.PHONY: soak
soak: ## Hold every method to the slow oracles on SOAK_SYSTEMS random systems
	GOGC=800 $(GO) test ./internal/checking/audit -run TestSoak -v -count=1 -timeout=0 -systems=$(SOAK_SYSTEMS) -seed=$(SOAK_SEED)

.PHONY: faults
faults: ## Plant off-by-one faults in the verifier, and see its tests catch each
	$(GO) run ./internal/checking/faults

.PHONY: bench-verify
bench-verify: ## Time the verifier against the plain algorithms, and at ten times the size
	$(GO) test ./verify ./cmd/jld -p 1 -run '^$$' -bench 'Latency|EDF|CheckAt' -benchtime 3x

.PHONY: speed
speed: ## Measure the speed targets, on an idle machine; takes SPEED_FLAGS
	$(GO) run ./internal/measuring/speed $(SPEED_FLAGS)

# No step reads the embedded weights or a clock, so the same code makes the same bytes.
WEIGHTS ?= checkpoints/default.safetensors
FIXED_WEIGHTS ?= checkpoints/fixed-priority.safetensors
rounds := out/rounds
moves := out/moves

.PHONY: weights
weights: weights-edf weights-fixed ## Remake both embedded models, byte for byte

# A first model learns from the paper's labels, and guides the solver that labels for the second.
.PHONY: weights-edf
weights-edf: build ## Remake the embedded model for JLDs; takes WEIGHTS
	rm -rf $(rounds) && mkdir -p $(rounds)
	bin/jld dataset --records 4000 --out $(rounds)/greedy.parquet
	bin/jld train --data $(rounds)/greedy.parquet --out $(rounds)/first.safetensors --epochs 4 --position-epochs 6
	bin/jld dataset --labeller solver --model $(rounds)/first.safetensors --suite similar --records 24000 --seed 101 --out $(rounds)/solver-1.parquet
	bin/jld dataset --labeller solver --model $(rounds)/first.safetensors --records 12000 --seed 102 --out $(rounds)/solver-2.parquet
	bin/jld train --data $(rounds)/solver-*.parquet --init $(rounds)/first.safetensors --out $(rounds)/model.safetensors \
		--epochs 6 --position-epochs 16
	cp $(rounds)/model.safetensors $(WEIGHTS)

.PHONY: weights-fixed
weights-fixed: build ## Remake the embedded model for moves under fixed priorities; takes FIXED_WEIGHTS
	rm -rf $(moves) && mkdir -p $(moves)
	bin/jld dataset --scheduler fixed-priority --records 3072 --out $(moves)/paper.parquet
	bin/jld dataset --scheduler fixed-priority --periods 1,2,5,10,20,50,100 --records 384 --seed 2 --out $(moves)/automotive.parquet
	bin/jld dataset --suite adas --records 1536 --out $(moves)/adas.parquet
	bin/jld train --data $(moves)/*.parquet --out $(moves)/model.safetensors --epochs 6 --position-epochs 16
	cp $(moves)/model.safetensors $(FIXED_WEIGHTS)

.PHONY: ablation
ablation: ## Measure the models against a random ranking and against search; takes ABLATION_FLAGS
	$(GO) run ./internal/measuring/ablation $(ABLATION_FLAGS)

.PHONY: install
install: ## Install jld in Go's bin folder, or in PREFIX/bin
	$(if $(PREFIX),GOBIN='$(abspath $(DESTDIR)$(PREFIX))/bin') $(GO) install $(stamp) ./cmd/jld

.PHONY: dist
dist: ## Write an archive for each of PLATFORMS, and checksums, to dist/
	$(GO) run ./internal/tools/dist -out dist -version '$(or $(VERSION),devel)' -time $$(git log -1 --format=%ct 2>/dev/null || date +%s) $(PLATFORMS)

.PHONY: test-install
test-install: ## Install from a fresh clone, and use the command and the library outside it
	bash .ci/test-install.sh

.PHONY: compat
compat: ## Hold the library and the command to what the last release promised
	bash .ci/compat.sh

.PHONY: test-arm64
test-arm64: ## Test the arm64 kernels and command; on another CPU it needs qemu-user
	bash .ci/test-arm64.sh

.PHONY: lint
lint: $(GOLANGCI_LINT) ## Check the formatting of the Go code, and lint it
	@unformatted=$$(git ls-files -z '*.go' | xargs -0 gofmt -l) && test -z "$$unformatted" || { echo "run gofmt on: $$unformatted"; exit 1; }
	$(GOLANGCI_LINT) run

.PHONY: lint-scripts
lint-scripts: lint-interop ## Lint and type-check the shell, Python and JavaScript
	git ls-files -z .ci/run '*.sh' | xargs -0 shellcheck
	git ls-files -z '*.py' | xargs -0 -r flake8 --max-line-length 120
	git ls-files -z '*.py' | xargs -0 -r mypy --disallow-untyped-defs --no-site-packages --ignore-missing-imports --cache-dir /dev/null
	interop/node_modules/.bin/oxlint --deny-warnings internal/writing/htmlreport
	interop/node_modules/.bin/tsc -p internal/writing/htmlreport

.PHONY: test-interop
test-interop: interop/node_modules/.package-lock.json ## Read exports and datasets with ONNX Runtime and DuckDB; needs Node.js
	$(GO) test -count=1 -tags interop -v ./interop

.PHONY: lint-interop
lint-interop: interop/node_modules/.package-lock.json ## Lint and type-check the scripts of test-interop
	cd interop && node_modules/.bin/oxlint --deny-warnings *.js && node_modules/.bin/tsc

interop/node_modules/.package-lock.json: interop/package.json interop/package-lock.json
	cd interop && npm ci

.PHONY: tools
tools: $(GOLANGCI_LINT)

# A copy of the right version in Go's bin folder saves minutes of building.
$(GOLANGCI_LINT):
	@mkdir -p '$(@D)'
	@installed="$$($(GO) env GOPATH)/bin/golangci-lint"; \
	if test "v$$("$$installed" version --short 2>/dev/null)" = $(GOLANGCI_LINT_VERSION); then cp "$$installed" '$@'; \
	else GOBIN='$(CURDIR)/$(@D)' $(GO) install -ldflags='-s -w' github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT_VERSION); fi

.PHONY: help
help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "%-16s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)
