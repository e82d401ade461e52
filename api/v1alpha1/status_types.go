package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// DustMapStatus reports the run under way and the published map.
type DustMapStatus struct {
	// ObservedGeneration is the generation of the spec that the conditions describe.
	// +optional
	ObservedGeneration int64 `json:"observedGeneration,omitempty"`

	// Conditions are Ready; Serving, with spec.serve; and, only while they are true, Reconciling, Stalled
	// and RefitFailed.
	// +listType=map
	// +listMapKey=type
	// +optional
	Conditions []metav1.Condition `json:"conditions,omitempty"`

	// Summary is the rest of status in short, for kubectl get.
	// +optional
	Summary Summary `json:"summary,omitzero"`

	// ActiveRun is the run under way, if any.
	// +optional
	ActiveRun *ActiveRun `json:"activeRun,omitempty"`

	// Result describes the published map. It stays while a newer run is under way or has failed.
	// +optional
	Result *Result `json:"result,omitempty"`

	// ResultSpecHash identifies the spec that result answers. It is empty once the map is known to
	// be gone from storage.
	// +optional
	ResultSpecHash string `json:"resultSpecHash,omitempty"`

	// ServeURL is where the Service of spec.serve is, inside the cluster. The condition Serving says
	// whether it answers.
	// +optional
	ServeURL string `json:"serveURL,omitempty"`

	// LastSuccessTime is when a run last published a map or found the published one up to date.
	// +optional
	LastSuccessTime *metav1.Time `json:"lastSuccessTime,omitempty"`

	// LastPublishTime is when the map of result was published.
	// +optional
	LastPublishTime *metav1.Time `json:"lastPublishTime,omitempty"`

	// LastCatalogChangeTime is when a run last found a file of the catalog added, changed or removed.
	// +optional
	LastCatalogChangeTime *metav1.Time `json:"lastCatalogChangeTime,omitempty"`

	// Failures counts the runs of this spec that have failed in a row.
	// +optional
	Failures int32 `json:"failures,omitempty"`

	// NextRetryTime is when the last run, which failed, is tried again.
	// +optional
	NextRetryTime *metav1.Time `json:"nextRetryTime,omitempty"`

	// LastScheduleTime is the latest scheduled time for which a run was started.
	// +optional
	LastScheduleTime *metav1.Time `json:"lastScheduleTime,omitempty"`

	// NextScheduleTime is when the next scheduled run is due. It lies in the past while that run
	// waits for the one under way, or for suspend to be lifted.
	// +optional
	NextScheduleTime *metav1.Time `json:"nextScheduleTime,omitempty"`

	// LastHandledReconcileAt echoes the annotation reconcile.fluxcd.io/requestedAt once the run that
	// it asked for has started.
	// +optional
	LastHandledReconcileAt string `json:"lastHandledReconcileAt,omitempty"`

	// History holds the last ten runs that ended, the newest first. Retries that fail alike share one entry.
	// +listType=atomic
	// +optional
	History []FinishedRun `json:"history,omitempty"`
}

// Summary is a DustMap at a glance. Its numbers are rounded; programs should read result.
type Summary struct {
	// State is Fitting, Published, Pinned, Suspect, Refitting, Blocked, RefitFailed, NotServing, Stalled or Suspended.
	// +optional
	State State `json:"state,omitempty"`

	// Reason is why it is in that state, as in a condition.
	// +optional
	Reason string `json:"reason,omitempty"`

	// ELBO is that of the published map.
	// +optional
	ELBO string `json:"elbo,omitempty"`

	// TestRMSE is that of the published map.
	// +optional
	TestRMSE string `json:"testRMSE,omitempty"`

	// NextRunTime is the earlier of nextRetryTime and nextScheduleTime, unless no run can start.
	// +optional
	NextRunTime *metav1.Time `json:"nextRunTime,omitempty"`
}

// State is one word for how a DustMap is doing.
type State string

// The states.
const (
	StateFitting     State = "Fitting"
	StatePublished   State = "Published"
	StatePinned      State = "Pinned"
	StateSuspect     State = "Suspect"
	StateRefitting   State = "Refitting"
	StateBlocked     State = "Blocked"
	StateRefitFailed State = "RefitFailed"
	StateNotServing  State = "NotServing"
	StateStalled     State = "Stalled"
	StateSuspended   State = "Suspended"
)

// Trigger is what started a run.
type Trigger string

// The triggers.
const (
	TriggerSpecChanged Trigger = "SpecChanged"
	TriggerSchedule    Trigger = "Schedule"
	TriggerRequest     Trigger = "Request"
	TriggerRetry       Trigger = "Retry"
)

// Run is one attempt to bring the map up to date.
type Run struct {
	// Name is the name of the run, and of its folder in storage.
	Name string `json:"name"`

	// Trigger is SpecChanged, Schedule, Request or Retry.
	Trigger Trigger `json:"trigger"`

	// SpecHash identifies the spec that is fitted.
	SpecHash string `json:"specHash"`

	// PodsHash identifies the spec.pods that its latest Job was given.
	// +optional
	PodsHash string `json:"podsHash,omitempty"`

	// Memory is how many bytes that Job's trainer could use.
	// +optional
	Memory int64 `json:"memory,omitempty"`

	// StartTime is when the run started.
	StartTime metav1.Time `json:"startTime"`

	// Job is the run's latest Job: the one to give to kubectl logs.
	Job string `json:"job"`

	// Problem is what holds the run up, or why it failed.
	// +optional
	Problem *Problem `json:"problem,omitempty"`
}

// Problem is a cause and its remedy.
type Problem struct {
	// Reason names the kind of problem, as in a condition.
	Reason string `json:"reason"`

	// Message says what happened and what to do.
	Message string `json:"message"`
}

// ActiveRun is a run under way.
type ActiveRun struct {
	Run `json:",inline"`

	// Step is the number of the run's Jobs that have finished.
	// +optional
	Step int32 `json:"step,omitempty"`

	// Restarts is how often the operator has replaced a Job of the run.
	// +optional
	Restarts int32 `json:"restarts,omitempty"`

	// Evictions counts the pods of the present step that were evicted, preempted or lost with their node.
	// +optional
	Evictions int32 `json:"evictions,omitempty"`

	// LastEvictionTime is when the latest of them was.
	// +optional
	LastEvictionTime *metav1.Time `json:"lastEvictionTime,omitempty"`

	// Progress is how far the trainer has come.
	// +optional
	Progress Progress `json:"progress,omitzero"`
}

// Outcome is how a run ended.
type Outcome string

// The outcomes.
const (
	OutcomePublished Outcome = "Published"
	OutcomeUnchanged Outcome = "Unchanged"
	OutcomeFailed    Outcome = "Failed"
	OutcomeCancelled Outcome = "Cancelled"
)

// FinishedRun is a run that has ended.
type FinishedRun struct {
	Run `json:",inline"`

	// EndTime is when the run ended.
	EndTime metav1.Time `json:"endTime"`

	// Outcome is Published, Unchanged (the published map was up to date), Failed or Cancelled.
	Outcome Outcome `json:"outcome"`

	// ELBO is the evidence lower bound of the map.
	// +optional
	ELBO *float64 `json:"elbo,omitempty"`

	// TestRMSE is the error of the map on the held-out stars, in mag.
	// +optional
	TestRMSE *float64 `json:"testRMSE,omitempty"`
}

// Stage is a step of a run.
type Stage string

// The stages of a run, in order.
const (
	StagePending    Stage = "Pending"
	StageReading    Stage = "Reading"
	StageSolving    Stage = "Solving"
	StageScoring    Stage = "Scoring"
	StagePublishing Stage = "Publishing"
)

// Progress is how far a trainer has come.
type Progress struct {
	// Stage is Pending, Reading, Solving, Scoring or Publishing.
	// +optional
	Stage Stage `json:"stage,omitempty"`

	// Percent is the part of the stage that is done.
	// +optional
	Percent int32 `json:"percent,omitempty"`

	// Stars is the number of stars read so far.
	// +optional
	Stars int64 `json:"stars,omitempty"`

	// ELBO is the solver's evidence lower bound so far.
	// +optional
	ELBO *float64 `json:"elbo,omitempty"`

	// Mesh describes the sight lines that LogNormal is working on.
	// +optional
	Mesh string `json:"mesh,omitempty"`

	// TestRMSE is that of LogNormal's map so far, in mag.
	// +optional
	TestRMSE *float64 `json:"testRMSE,omitempty"`

	// SecondsLeft estimates how long LogNormal still needs, at its pace so far, if it converges in time
	// on each mesh that it plans.
	// +optional
	SecondsLeft int64 `json:"secondsLeft,omitempty"`
}
