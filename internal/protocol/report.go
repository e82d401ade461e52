package protocol

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

const (
	// ReportPath is the file that becomes the termination message.
	ReportPath = "/dev/termination-log"

	// maxReport is what a kubelet keeps of each message when four containers share a pod's 12 KiB.
	// That leaves room for three that webhooks inject.
	maxReport = 3072
	// maxMessage is the most that a kubelet keeps of any one message.
	maxMessage = 4096

	reportVersion = 1
)

// Report is a trainer's last word. One of Result, Unfinished and Error is set.
type Report struct {
	Version int              `json:"version"`
	Result  *v1alpha1.Result `json:"result,omitempty"`
	// Unfinished says that the pod did its part, and that the run needs another Job.
	Unfinished bool `json:"unfinished,omitempty"`
	// Error has the reason InvalidInput, RequirementMissed, NoProgress or TrainerFailed.
	Error *v1alpha1.Problem `json:"error,omitempty"`
	// Location is how the trainer left the storage location, if it could tell.
	Location *Location `json:"location,omitempty"`
}

// Location is the state of a storage location.
type Location struct {
	// Published is when its map was published, and zero if it has none.
	Published time.Time `json:"published,omitzero"`
	// CatalogChanged is when a run last found the catalog changed.
	CatalogChanged time.Time `json:"catalogChanged,omitzero"`
}

// Encode gives the report as a termination message, with its texts cut short until it fits. The
// stored result has them whole.
func (r Report) Encode() ([]byte, error) {
	r.Version = reportVersion
	for limit := maxReport; ; limit = limit * 3 / 4 {
		message, err := json.Marshal(r.shortened(limit))
		if err != nil || len(message) <= maxReport || limit < minText {
			return message, err
		}
	}
}

// minText is the length below which a warning says nothing.
const minText = 80

func (r Report) shortened(limit int) Report {
	if r.Error != nil {
		r.Error = &v1alpha1.Problem{Reason: r.Error.Reason, Message: Clean(r.Error.Message, limit)}
	}
	if r.Result == nil || len(r.Result.Warnings) == 0 {
		return r
	}
	r.Result = r.Result.DeepCopy()
	if limit < minText {
		r.Result.Warnings = []string{fmt.Sprintf("%d warnings: see the run's result.json", len(r.Result.Warnings))}
		return r
	}
	for i, warning := range r.Result.Warnings {
		r.Result.Warnings[i] = Clean(warning, limit)
	}
	return r
}

// DecodeReport reads a termination message, which it does not trust: the size is bounded, and
// every text in it is cleaned.
func DecodeReport(message string) (*Report, error) {
	if len(message) > maxMessage {
		return nil, fmt.Errorf("it is longer than %d bytes", maxMessage)
	}
	report := new(Report)
	if err := unmarshalClean([]byte(message), report); err != nil {
		return nil, err
	}
	if report.Version != reportVersion {
		return nil, fmt.Errorf("it has version %d, not %d", report.Version, reportVersion)
	}
	if report.Result == nil && !report.Unfinished && report.Error == nil {
		return nil, errors.New("it holds neither a result nor an error")
	}
	known := []string{v1alpha1.ReasonInvalidInput, v1alpha1.ReasonRequirementMissed, v1alpha1.ReasonNoProgress}
	if report.Error != nil && !slices.Contains(known, report.Error.Reason) {
		report.Error.Reason = v1alpha1.ReasonTrainerFailed
	}
	return report, nil
}

// unmarshalClean is json.Unmarshal with [Clean] applied to every string and key, so that fields
// added later are covered too.
func unmarshalClean(data []byte, into any) error {
	var tree any
	if err := json.Unmarshal(data, &tree); err != nil {
		return err
	}
	data, err := json.Marshal(cleanTree(tree))
	if err != nil {
		return err
	}
	return json.Unmarshal(data, into)
}

func cleanTree(tree any) any {
	switch node := tree.(type) {
	case string:
		return Clean(node, maxReport)
	case []any:
		for i, item := range node {
			node[i] = cleanTree(item)
		}
	case map[string]any:
		cleaned := make(map[string]any, len(node))
		for key, value := range node {
			cleaned[Clean(key, maxReport)] = cleanTree(value)
		}
		return cleaned
	}
	return tree
}
