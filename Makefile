SHELL := bash
.SHELLFLAGS := -euo pipefail -c
.DEFAULT_GOAL := help
export CGO_ENABLED := 0

# Tools are pinned in modules of their own, so that they stay out of the product's go.mod.
CONTROLLER_GEN := go tool -modfile=hack/tools/go.mod controller-gen
GOLANGCI_LINT := go tool -modfile=hack/lint/go.mod golangci-lint
# Vetting is left to the lint target: here it would analyse every dependency a second time.
GO_TEST := go test -vet=off

.PHONY: help
help: ## List these targets
	@grep -hE '^[a-z0-9-]+:.*## ' $(MAKEFILE_LIST) | sort | awk -F ':.*## ' '{printf "  %-16s %s\n", $$1, $$2}'

.PHONY: build
build: ## Build the commands into bin/
	go build -o bin/ ./cmd/...

.PHONY: test
test: test-unit ## Run every test, the quick ones first

.PHONY: test-quick
test-quick: ## Test the engine, the command and the controller, in a few minutes
	$(GO_TEST) -short . ./api/... ./internal/... ./trainer ./controllers

.PHONY: test-unit
test-unit: ## Run all tests that need no cluster
	$(GO_TEST) -timeout=30m $$(go list ./... | grep -v '/dustmap/test/')

.PHONY: generate generate-api
generate: generate-api ## Regenerate code, manifests and reference pages
generate-api:
	$(CONTROLLER_GEN) object crd:allowDangerousTypes=true paths=./api/... output:crd:dir=config/crd/bases

.PHONY: lint
lint: ## Run the linters
	go vet ./...
	$(GOLANGCI_LINT) run ./...

.PHONY: verify
verify: lint ## Lint, and check that generated files are up to date
	go mod tidy -diff
	hack/unchanged-by.sh $(MAKE) generate

include $(wildcard hack/make/*.mk)
