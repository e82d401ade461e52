// Command paper reruns the experiments of Miller et al. with dustmap, and writes docs/validation.md.
//
// An experiment is a file that registers itself. Each keeps its own section of the page, so
// `make paper ONLY=name` reruns one and leaves the others as they are.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"runtime/debug"
	"slices"
	"time"
)

type experiment struct {
	// name is that of its section's marker.
	name string
	// place orders the sections.
	place int
	run   func(*lab, *section)
}

var experiments []experiment

func register(e experiment) {
	experiments = append(experiments, e)
	slices.SortFunc(experiments, func(a, b experiment) int { return cmp.Compare(a.place, b.place) })
}

func main() {
	log.SetFlags(0)
	debug.SetGCPercent(20) // as the command does
	if err := run(context.Background(), "docs", false, os.Args[1:]); err != nil {
		log.Fatal(err)
	}
}

// run rewrites the named sections, or all of them, of the page in the folder docs.
func run(ctx context.Context, docs string, small bool, names []string) (err error) {
	for _, name := range names {
		if !slices.ContainsFunc(experiments, func(e experiment) bool { return e.name == name }) {
			return fmt.Errorf("no experiment is named %q", name)
		}
	}
	l := &lab{ctx: ctx, small: small}
	if l.dir, err = os.MkdirTemp("", "dustmap-paper"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(l.dir)) }()
	for _, e := range experiments {
		if len(names) > 0 && !slices.Contains(names, e.name) {
			continue
		}
		began, s := time.Now(), &section{docs: docs}
		e.run(l, s)
		if err := cmp.Or(l.err, s.err); err != nil {
			return fmt.Errorf("%s: %w", e.name, err)
		}
		if err := s.save(e.name); err != nil {
			return err
		}
		log.Printf("%s took %s", e.name, time.Since(began).Round(time.Second))
	}
	return errors.Join(l.missed...)
}
