# The report's script.

.PHONY: lint-report
lint: lint-report
lint-report:
	npx --yes oxlint@1.14.0 --deny-warnings internal/output/report/slider.js
	npx --yes --package typescript@5.9.2 tsc --noEmit --strict --allowJs --checkJs --target es2020 internal/output/report/slider.js
