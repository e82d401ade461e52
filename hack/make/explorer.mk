# The explorer's scripts.

EXPLORER_SCRIPTS = $(wildcard internal/cli/server/explorer/*.js)

.PHONY: lint-explorer
lint: lint-explorer
lint-explorer:
	npx --yes oxlint@1.14.0 --deny-warnings $(EXPLORER_SCRIPTS)
	npx --yes --package typescript@5.9.2 tsc --noEmit --strict --allowJs --checkJs --target es2023 --module es2022 $(EXPLORER_SCRIPTS)
