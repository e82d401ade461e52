# The operator, its local cluster and its end-to-end tests.

.PHONY: generate-rbac
generate: generate-rbac
generate-rbac:
	$(CONTROLLER_GEN) rbac:roleName=dustmap-operator paths=./controllers output:rbac:dir=config/rbac

.PHONY: local-cluster
local-cluster: ## Run a Kubernetes cluster with the operator on this machine, until Ctrl-C
	go build -o bin/ ./hack/local-cluster
	@bin/local-cluster

# The first build of the servers takes longer than go test would wait.
.PHONY: servers
servers:
	go run ./hack/local-cluster -build-only

.PHONY: test-e2e
test: test-e2e
test-e2e: servers ## Run the end-to-end tests on a local cluster of their own
	$(GO_TEST) -count=1 -parallel=8 -timeout=20m ./test/e2e

.PHONY: test-e2e-existing
test-e2e-existing: ## Run them on the cluster of $KUBECONFIG, where the operator is installed
	$(GO_TEST) -count=1 -parallel=8 -timeout=20m ./test/e2e -existing

SEED ?= 1

.PHONY: soak
soak: servers ## Take a scheduled DustMap through 52 weeks of faults; SEED chooses their order
	$(GO_TEST) -count=1 -v -timeout=60m ./test/e2e -run=TestAYearOfRefits -weeks=52 -seed=$(SEED)

.PHONY: bench-operator
bench-operator: servers ## Measure the operator with 1,000 DustMaps
	$(GO_TEST) -run='^$$' -bench=Fleet -benchtime=1x -timeout=30m ./test/e2e
