package install

import (
	"regexp"
	"strings"
	"testing"
)

var fenced = regexp.MustCompile("(?s)```(\\w*)\n(.*?)```")

// block is the first code block of a page that holds a text.
func (s *shell) block(page, text string) string {
	s.Helper()
	for _, match := range fenced.FindAllStringSubmatch(s.read(page), -1) {
		if strings.Contains(match[2], text) {
			return match[2]
		}
	}
	s.Fatalf("no block of %s holds %q", page, text)
	return ""
}

// commandsOf is a script of the lines in a page's shell blocks that run a program.
func (s *shell) commandsOf(page, program string) string {
	s.Helper()
	var script strings.Builder
	for _, match := range fenced.FindAllStringSubmatch(s.read(page), -1) {
		for line := range strings.Lines(strings.ReplaceAll(match[2], "\\\n", "")) {
			if match[1] == "sh" && strings.HasPrefix(line, program+" ") {
				script.WriteString(line)
			}
		}
	}
	if script.Len() == 0 {
		s.Fatalf("%s shows no %s command", page, program)
	}
	return script.String()
}

func TestREADMECommandsFitAndQuery(t *testing.T) {
	s := newShell(t)
	s.dir = t.TempDir()
	s.run(s.commandsOf("README.md", "dustmap"))
	s.want(`head -n 1 dereddened.csv | grep -o 'map_extinction,'; wc -l <dereddened.csv`, "map_extinction,\n"+s.run("wc -l <stars.csv"))
}

func TestArgoCDCheckInstallsAsTheManualSays(t *testing.T) {
	s := newShell(t)
	s.namespace("argocd")
	s.run("kubectl -n argocd create configmap argocd-cm --from-literal=other=kept")
	s.run(s.block("docs/install.md", "argocd-cm"))
	s.want(`kubectl -n argocd get configmap argocd-cm -o jsonpath='{.data.other}{.data.resource\.customizations\.health\.astro\.dustmap\.dev_DustMap}'`,
		"kept"+strings.TrimSpace(s.read("config/gitops/argocd/health.lua")))
}
