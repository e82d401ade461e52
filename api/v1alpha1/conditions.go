package v1alpha1

// RequestedAtAnnotation asks for a run now, whenever its value differs from
// status.lastHandledReconcileAt. It is the annotation that Flux uses.
const RequestedAtAnnotation = "reconcile.fluxcd.io/requestedAt"

// The types of condition.
const (
	// ConditionReady is true while status.result answers the present spec.
	ConditionReady = "Ready"
	// ConditionReconciling is true during a run, unless the resource is Ready meanwhile, and while a
	// map that is Ready waits for its servers.
	ConditionReconciling = "Reconciling"
	// ConditionStalled is true when the spec has no map, or is at fault, and no run has come further than
	// the last. A failure is still retried meanwhile.
	ConditionStalled = "Stalled"
	// ConditionRefitFailed is true when the last refit failed and the earlier map stands.
	ConditionRefitFailed = "RefitFailed"
	// ConditionServing is present with spec.serve, and true while its servers answer.
	ConditionServing = "Serving"
)

// Reasons that need no remedy.
const (
	ReasonPublished = "Published"
	ReasonFitting   = "Fitting"
	ReasonSuspended = "Suspended"
	ReasonQueued    = "Queued"
	ReasonStopping  = "StoppingEarlierRun"
)

// Reasons for a result's alarm. The map is published all the same.
const (
	ReasonWorseThanBefore = "WorseThanBefore"
	ReasonLocationEmptied = "LocationEmptied"
)

// Reasons that hold a run up. It goes on when the cause is gone.
const (
	ReasonImagePullBackOff = "ImagePullBackOff"
	ReasonUnschedulable    = "Unschedulable"
	ReasonClaimUnavailable = "ClaimUnavailable"
	ReasonConfigMissing    = "ConfigMissing"
	ReasonQuotaExceeded    = "QuotaExceeded"
	ReasonCreateRefused    = "CreateRefused"
)

// Reasons for which a trainer is retried, and for which the run fails when the retries are spent.
const (
	ReasonOOMKilled     = "OOMKilled"
	ReasonNoProgress    = "NoProgress"
	ReasonTrainerFailed = "TrainerFailed"
)

// Reasons for which a run fails at once, and is tried again later.
const (
	ReasonInvalidInput     = "InvalidInput"
	ReasonTimedOut         = "TimedOut"
	ReasonEvicted          = "Evicted"
	ReasonUnreadableReport = "UnreadableReport"
)

// Reasons that last until the spec or the catalog changes.
const (
	ReasonInvalidPods       = "InvalidPods"
	ReasonInvalidSchedule   = "InvalidSchedule"
	ReasonInvalidStorage    = "InvalidStorage"
	ReasonRequirementMissed = "RequirementMissed"
)

// Reasons of the condition Serving.
const (
	ReasonServing           = "Serving"
	ReasonAwaitingMap       = "AwaitingMap"
	ReasonServerUnavailable = "ServerUnavailable"
	ReasonServerRefused     = "ServerRefused"
	ReasonNameTaken         = "NameTaken"
)
