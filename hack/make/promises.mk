# What earlier releases promised.

# Each commit whose exported Go API must still compile. Add one with every release that adds to it.
RELEASES := cbdfa4a

.PHONY: verify-api
verify: verify-api
verify-api: ## Check that the exported Go API of every release is still there
	hack/verify-api.sh $(RELEASES)
