package controllers

import (
	"fmt"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/protocol"
)

// A run is a sequence of Jobs, its steps. Without shards one step is enough, and another follows
// only to ask again for a report that was lost. With shards, reading and solving alternate until
// the solver has a result. The bounds stop a trainer that always asks for more.
const (
	maxPlainSteps   = 3
	maxShardedSteps = 200
)

func shards(spec *v1alpha1.DustMapSpec) int32 {
	if spec.Shards == nil || spec.Pin != "" { // a pinned map needs no reading
		return 1
	}
	return *spec.Shards
}

func roleAt(spec *v1alpha1.DustMapSpec, step int32) protocol.Role {
	switch {
	case shards(spec) == 1:
		return protocol.RoleFit
	case step%2 == 0:
		return protocol.RoleRead
	default:
		return protocol.RoleSolve
	}
}

// enterStep names the Job that is to come.
func (s *state) enterStep(step int32) {
	run := s.dm.Status.ActiveRun
	run.Step, run.Problem, run.Progress = step, nil, v1alpha1.Progress{Stage: v1alpha1.StagePending}
	run.Evictions, run.LastEvictionTime = 0, nil
	switch role := roleAt(&s.dm.Spec, step); {
	case role != protocol.RoleFit:
		run.Job = fmt.Sprintf("%s-%s-%d", run.Name, role, step/2+1)
	case step > 0:
		run.Job = fmt.Sprintf("%s-%d", run.Name, step+1)
	default:
		run.Job = run.Name
	}
}

// replaceJob has the present step's Job deleted and made anew. The run goes on from its checkpoint.
func (s *state) replaceJob() {
	run := s.dm.Status.ActiveRun
	run.Restarts++
	run.Problem, run.Progress = nil, v1alpha1.Progress{Stage: v1alpha1.StagePending}
}

// givePods records that a run has the present spec.pods.
func (s *state) givePods(run *v1alpha1.Run) { run.PodsHash, run.Memory = s.podsHash, s.memory }

// nextStep moves on from a Job that completed without a result.
func (s *state) nextStep() {
	run, limit := s.dm.Status.ActiveRun, int32(maxPlainSteps)
	switch {
	case run.SpecHash != s.specHash:
		return // it is about to be cancelled
	case shards(&s.dm.Spec) > 1:
		limit = maxShardedSteps
	}
	if run.Step+1 < limit {
		s.enterStep(run.Step + 1)
		return
	}
	s.endRun(v1alpha1.OutcomeFailed, problemf(v1alpha1.ReasonUnreadableReport,
		"%d Jobs completed and none reported a result. Check that nothing deletes finished pods at once, and see kubectl logs job/%s.",
		limit, run.Job))
}
