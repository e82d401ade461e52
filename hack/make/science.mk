.PHONY: demo
demo: ## Fit a sample manifest on this machine
	go build -tags lite -o bin/dustmap-lite ./cmd/dustmap
	bin/dustmap-lite fit -f config/samples/galaxy.yaml --out dustmap-out/galaxy

.PHONY: paper
paper: ## Rerun the full-size accuracy experiments into docs/validation.md; ONLY=NAME picks some
	go run -tags lite ./hack/paper $(ONLY)

.PHONY: test-layering test-chaos
test: test-layering test-chaos
test-layering:
	$(GO_TEST) -count=1 ./test/layering

test-chaos: ## Kill fits at random moments, over storage that fails at random
	$(GO_TEST) -count=1 ./test/chaos
