# The generated assembly, and the tests of the paths that this CPU does not take.

ASM_PACKAGES := lanes linalg vecmath
NUMERICAL_PACKAGES = $(addprefix ./internal/numeric/,$(ASM_PACKAGES)) $(addprefix ./internal/fit/gaussian/,kernel moments variational)

.PHONY: generate-asm
generate: generate-asm
generate-asm:
	for package in $(ASM_PACKAGES); do go -C hack/asm run . $$package >internal/numeric/$$package/kernels_amd64.s; done

.PHONY: lint-asm
lint: lint-asm
lint-asm:
	go -C hack/asm mod tidy -diff
	go -C hack/asm vet .
	lint=$$(go tool -n -modfile=hack/lint/go.mod golangci-lint); cd hack/asm && "$$lint" run .

.PHONY: test-noasm test-arm64
test: test-noasm test-arm64
test-noasm: ## Test the packages that have assembly without it
	$(GO_TEST) -tags noasm $(addprefix ./internal/numeric/,$(ASM_PACKAGES))

test-arm64: ## Test the numerical packages on arm64, emulated if need be
	GOARCH=arm64 $(GO_TEST) -short $(if $(filter arm64,$(shell go env GOHOSTARCH)),,-exec qemu-aarch64) $(NUMERICAL_PACKAGES)
