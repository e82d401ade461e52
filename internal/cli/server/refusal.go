package server

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
)

// statusClientGone is what nginx records for a caller that hung up. Only the metrics show it.
const statusClientGone = 499

// refusal is an error as the caller gets it.
type refusal struct {
	Message string `json:"error"`
	// Parameter is the one to change, or "body". It is empty where the caller is not at fault.
	Parameter string `json:"parameter,omitempty"`
	Run       string `json:"run,omitempty"`

	status int
	header http.Header
}

func refuse(status int, parameter, format string, args ...any) *refusal {
	return &refusal{Message: fmt.Sprintf(format, args...), Parameter: parameter, status: status}
}

func (r *refusal) Error() string { return r.Message }

// withRetry marks a refusal that waiting will mend.
func (r *refusal) withRetry() *refusal {
	r.header = http.Header{"Retry-After": {"1"}}
	return r
}

func (r *refusal) reply(run string) reply {
	r.Run = run
	answer, _ := jsonReply(r) // strings always encode
	answer.status, answer.header = r.status, r.header
	return answer
}

// badInput refuses a request with an error whose advice is in flags or in a manifest's fields.
// otherwise is the parameter at fault if that names none.
func badInput(err error, otherwise string) *refusal {
	message, parameter := asParameters(err.Error())
	if parameter == "" {
		parameter = otherwise
	}
	return refuse(http.StatusBadRequest, parameter, "%s", message)
}

// refusalFor decides what a caller is told of an error. The server's own failures go to its log.
func (s *Server) refusalFor(ctx context.Context, err error) *refusal {
	if r, ok := errors.AsType[*refusal](err); ok {
		return r
	}
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		return refuse(http.StatusRequestTimeout, "body", "the body did not arrive within %v; compress it, or send it in parts", s.limits.Timeout)
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return refuse(http.StatusServiceUnavailable, "", "the answer took more than the limit of %v; ask for less at a time", s.limits.Timeout)
	case ctx.Err() != nil:
		return refuse(statusClientGone, "", "the request was given up")
	case fault.IsInput(err):
		return badInput(err, "body")
	}
	s.log.Error("a request failed", "error", err)
	return refuse(http.StatusInternalServerError, "", "the server failed; its log says why")
}
