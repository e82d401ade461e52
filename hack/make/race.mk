# The race detector, on what runs concurrently. It needs a C compiler.

RACE_TEST := CGO_ENABLED=1 $(GO_TEST) -race -tags lite -short
# The tag lite leaves out Parquet. These run without it in test-unit.
NEED_PARQUET := TestEveryFormatIsReadWithoutADisk|TestTablesPastALimitAreRefused

.PHONY: test-race
test: test-race
test-race: ## Test the controller, reading, storage, solving and serving under the race detector
	$(RACE_TEST) ./controllers ./internal/protocol ./internal/storage/... ./internal/input/source ./internal/fit/tally ./internal/output/query
	$(RACE_TEST) ./internal/cli/server -skip '$(NEED_PARQUET)'
	$(RACE_TEST) ./trainer -run 'TestConcurrent'
