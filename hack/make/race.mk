# The race detector, on what runs concurrently. It needs a C compiler.

RACE_TEST := CGO_ENABLED=1 $(GO_TEST) -race -tags lite -short

.PHONY: test-race
test: test-race
test-race: ## Test the controller, reading, storage, solving and serving under the race detector
	$(RACE_TEST) ./controllers ./internal/protocol ./internal/storage/... ./internal/input/source ./internal/fit/tally ./internal/output/query ./internal/cli/server
	$(RACE_TEST) ./trainer -run 'TestConcurrent'
