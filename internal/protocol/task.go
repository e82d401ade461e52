// Package protocol is the contract between the operator and a trainer pod: a [Task] goes in through
// the environment, progress is served over HTTP, and a [Report] comes out as the termination message.
//
// A run outlives an upgrade of the operator, so a new operator must read an old trainer's progress
// and report: add to these formats, and never change them.
package protocol

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

const (
	// Command is the trainer's program in the image.
	Command = "/usr/local/bin/dustmap"
	// TaskVariable is the environment variable that holds the [Task], as JSON.
	TaskVariable = "DUSTMAP_TASK"
	// ShardVariable is the environment variable that holds a shard's index.
	ShardVariable = "DUSTMAP_SHARD"
)

// Role is a pod's part in a run.
type Role string

// The roles. A run with shards alternates between the last two.
const (
	RoleFit   Role = "fit"
	RoleRead  Role = "read"
	RoleSolve Role = "solve"
)

// Task is what a trainer pod is to do.
type Task struct {
	Namespace string               `json:"namespace"`
	Name      string               `json:"name"`
	Run       string               `json:"run"`
	Started   time.Time            `json:"started"`
	Role      Role                 `json:"role"`
	Spec      v1alpha1.DustMapSpec `json:"spec"`
	// Memory is the pod's limit in bytes, or else its request, above which it risks eviction. With 0 the
	// trainer finds out.
	Memory int64 `json:"memory,omitempty"`
	// Previous is the URL of the run that status shows as published.
	Previous string `json:"previous,omitempty"`

	// Shard is set for [RoleRead] alone. It comes from the pod, since all shards share one template.
	Shard *int `json:"-"`
}

// ReadTask reads the task from a pod's environment.
func ReadTask(getenv func(string) string) (*Task, error) {
	text := getenv(TaskVariable)
	if text == "" {
		return nil, fmt.Errorf("%s is not set: only the operator's pods run this command; use dustmap fit", TaskVariable)
	}
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.DisallowUnknownFields() // a setting that this trainer lacks must not be dropped in silence
	task := new(Task)
	if err := decoder.Decode(task); err != nil {
		return nil, fmt.Errorf("reading %s: %w; the trainer's image must be of the operator's version", TaskVariable, err)
	}
	if task.Role == RoleRead {
		shard, err := strconv.Atoi(getenv(ShardVariable))
		if err != nil {
			return nil, fmt.Errorf("reading %s: %w", ShardVariable, err)
		}
		task.Shard = &shard
	}
	return task, nil
}
