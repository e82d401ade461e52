package main

import (
	"cmp"
	"context"
	_ "embed"
	"fmt"
	"os"
	"path/filepath"
)

//go:embed peers.py
var peersScript string

// peer returns a side that runs a task of peers.py, which times itself and may score itself.
func peer(ctx context.Context, args ...string) func() (cost, error) {
	return func() (c cost, err error) {
		cmd := python(ctx, peersScript, args...)
		reference := filepath.Join(cmp.Or(os.Getenv("DUSTMAP_SHARED"), filepath.Join("..", "shared")), "reference")
		cmd.Env = append(cmd.Env, "PYTHONPATH="+reference, "PYTHONDONTWRITEBYTECODE=1")
		answer, err := cmd.Output()
		if err == nil {
			_, err = fmt.Sscan(string(answer), &c.seconds, &c.rmse)
		}
		if err != nil {
			return cost{}, fmt.Errorf("needs python3-scipy, python3-pandas and the numpy reference in $DUSTMAP_SHARED/reference: %w", err)
		}
		return c, nil
	}
}
