package server

import (
	"context"
	"errors"
	"time"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/storage/store"
)

// firstMapRetry is the longest pause between looks for a map, while there is none to serve.
const firstMapRetry = 2 * time.Second

// Refresh loads the published run, unless that is served already. Requests go on meanwhile, and after
// an error, with the run that there was. Calls must not overlap.
func (s *Server) Refresh(ctx context.Context) error {
	err := s.refresh(ctx)
	s.metrics.refreshed(err)
	return err
}

func (s *Server) refresh(ctx context.Context) (err error) {
	location, err := store.Open(ctx, s.location)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, location.Close()) }()
	run, record, err := location.Map(ctx)
	if err != nil || s.current.Load().holds(record) {
		return err
	}
	next, err := loadEdition(ctx, run, record)
	if store.Absent(err) {
		return fault.Inputf("%w; fit the map again, or publish an earlier run", err)
	} else if err != nil {
		return err
	}
	s.current.Store(next)
	s.log.Info("serving run " + record.Run)
	return nil
}

// Follow refreshes at an interval until ctx ends. It logs a failure once, however long that lasts.
func (s *Server) Follow(ctx context.Context, interval time.Duration) {
	var failure string
	pause := interval
	if s.current.Load() == nil {
		pause = 0
	}
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
		err := s.Refresh(ctx)
		state := "going on with run " + s.current.Load().name()
		if pause = interval; s.current.Load() == nil {
			state, pause = "waiting for a map", min(interval, firstMapRetry)
		}
		switch {
		case err == nil && failure != "":
			s.log.Info("the published run can be read")
			failure = ""
		case err != nil && err.Error() != failure && ctx.Err() == nil:
			failure = err.Error()
			s.log.Warn(state + ": " + failure)
		}
	}
}
