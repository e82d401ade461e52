package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

const introduction = `# Validation

How well each model recovers known dust, and predicts real stars. ` + "`make paper`" + ` writes this page and its plots,
and fails if a target is missed; edit ` + "`hack/paper`" + `, not the page.

Scores are of held-out stars against true values, with the map's own error bars. χ² is the mean
squared z-score, ideally 1. Coverage is the share of z-scores within 0.5, 1, 2 and 3, ideally 0.383,
0.683, 0.955 and 0.997.

The first sections are of LogNormal, with no other setting. The others set the Gaussian model beside the published
results of Miller et al., *Mapping Interstellar Dust with Gaussian Processes*. Unless they say otherwise, the solver is
Direct and the kernel and a constant mean are learned; the paper's mean is zero.
`

// section is one experiment's part of the page. It keeps its first error.
type section struct {
	docs string
	text strings.Builder
	err  error
}

// say adds a heading or a paragraph.
func (s *section) say(format string, args ...any) { fmt.Fprintf(&s.text, format+"\n\n", args...) }

// table adds a table. Each row has its cells between bars.
func (s *section) table(header string, rows []string) {
	fmt.Fprintf(&s.text, "| %s |\n|%s\n", header, strings.Repeat("---|", strings.Count(header, "|")+1))
	for _, row := range rows {
		fmt.Fprintf(&s.text, "| %s |\n", row)
	}
	s.text.WriteString("\n")
}

func marker(name string) string { return "<!-- " + name + " -->\n" }

// save puts the section into the page, among the others that are there.
func (s *section) save(name string) error {
	path := filepath.Join(s.docs, "validation.md")
	old, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	parts := []string{introduction}
	for _, e := range experiments {
		_, rest, _ := strings.Cut(string(old), marker(e.name))
		body, _, _ := strings.Cut(rest, "<!-- ")
		if e.name == name {
			body = s.text.String()
		}
		if body != "" {
			parts = append(parts, marker(e.name)+strings.TrimSpace(body)+"\n")
		}
	}
	return cmp.Or(s.err, os.WriteFile(path, []byte(strings.Join(parts, "\n")), 0o644))
}

// powerOfTen writes 1000 as 10³.
func powerOfTen(n int) string {
	digits := fmt.Sprint(n)
	if strings.TrimRight(digits, "0") != "1" {
		return digits
	}
	return "10" + string([]rune("⁰¹²³⁴⁵⁶⁷⁸⁹")[len(digits)-1])
}
