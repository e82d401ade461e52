package storetest

import (
	"bytes"
	"io"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"sync"
	"testing/iotest"
)

// Op is what a request does.
type Op string

// The kinds of request.
const (
	List   Op = "list"
	Stat   Op = "stat"
	Read   Op = "read"
	Write  Op = "write"
	Delete Op = "delete"
)

// Request is one request to a server.
type Request struct {
	Op          Op
	Key         string // from the top of the bucket; for a listing, the prefix
	Conditional bool   // whether a write depends on the object's version
	IfMatch     string // the header, as it was sent
}

// Fault is a way for a request to fail.
type Fault int

// The faults. Those that answer with an HTTP status do not reach the server.
const (
	None           Fault = 0
	Hang           Fault = 1 // no answer comes
	Cut            Fault = 2 // the connection breaks halfway through an upload or an answer
	LostAnswer     Fault = 3 // the request is carried out, then the connection breaks
	ExpiredToken   Fault = 4 // as S3 answers
	Mismatch       Fault = http.StatusPreconditionFailed
	Denied         Fault = http.StatusForbidden
	NoRoute        Fault = http.StatusNotFound // as from a proxy whose store is away
	NotImplemented Fault = http.StatusNotImplemented
	Unavailable    Fault = http.StatusServiceUnavailable
)

// A Plan chooses the fault for a request. It is called for requests side by side, and may block one.
type Plan func(Request) Fault

// Always fails every request.
func Always(fault Fault) Plan { return func(Request) Fault { return fault } }

// Once fails the first request of a kind.
func Once(op Op, fault Fault) Plan {
	var once sync.Once
	return func(r Request) (chosen Fault) {
		if r.Op == op {
			once.Do(func() { chosen = fault })
		}
		return chosen
	}
}

// Flaky fails a share of the requests, in ways that a retry mends.
func Flaky(seed uint64, share float64) Plan {
	var mutex sync.Mutex
	random := rand.New(rand.NewPCG(seed, 0))
	faults := []Fault{Hang, Cut, LostAnswer, Unavailable}
	return func(Request) Fault {
		mutex.Lock()
		defer mutex.Unlock()
		if random.Float64() >= share {
			return None
		}
		return faults[random.IntN(len(faults))]
	}
}

// Faults stands in front of a server, logs its requests and fails those that a [Plan] chooses.
type Faults struct {
	server   http.Handler
	classify func(*http.Request) Request

	mutex sync.Mutex
	plan  Plan
	log   []Request
}

// Inject sets the plan; nil fails nothing.
func (f *Faults) Inject(plan Plan) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.plan = plan
}

// TakeRequests returns the log, and empties it.
func (f *Faults) TakeRequests() []Request {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	log := f.log
	f.log = nil
	return log
}

// TakeReads returns the keys whose content was asked for, sorted and once each, and empties the log.
func (f *Faults) TakeReads() []string {
	keys := map[string]bool{}
	for _, r := range f.TakeRequests() {
		if r.Op == Read {
			keys[r.Key] = true
		}
	}
	return slices.Sorted(maps.Keys(keys))
}

func (f *Faults) choose(r Request) Fault {
	f.mutex.Lock()
	f.log = append(f.log, r)
	plan := f.plan
	f.mutex.Unlock()
	if plan == nil {
		return None
	}
	return plan(r)
}

func (f *Faults) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	// As a real store does, act on whole requests only.
	body, err := io.ReadAll(r.Body)
	if err != nil {
		panic(http.ErrAbortHandler)
	}
	r.Body = io.NopCloser(bytes.NewReader(body))

	switch fault := f.choose(f.classify(r)); {
	case fault == None:
		f.server.ServeHTTP(w, r)
		return
	case fault >= http.StatusBadRequest:
		http.Error(w, http.StatusText(int(fault)), int(fault))
		return
	case fault == ExpiredToken:
		http.Error(w, "<Error><Code>ExpiredToken</Code><Message>too old</Message></Error>", http.StatusBadRequest)
		return
	case fault == Hang:
		<-r.Context().Done()
	case fault == LostAnswer:
		f.server.ServeHTTP(httptest.NewRecorder(), r)
	case len(body) > 0:
		r.Body = io.NopCloser(io.MultiReader(bytes.NewReader(body[:len(body)/2]), iotest.ErrReader(io.ErrUnexpectedEOF)))
		f.server.ServeHTTP(httptest.NewRecorder(), r)
	default:
		f.sendHalf(w, r)
	}
	panic(http.ErrAbortHandler) // breaks the connection
}

func (f *Faults) sendHalf(w http.ResponseWriter, r *http.Request) {
	whole := httptest.NewRecorder()
	f.server.ServeHTTP(whole, r)
	if whole.Body.Len() == 0 {
		return
	}
	maps.Copy(w.Header(), whole.Header())
	w.Header().Set("Content-Length", strconv.Itoa(whole.Body.Len()))
	w.WriteHeader(whole.Code)
	_, _ = w.Write(whole.Body.Bytes()[:whole.Body.Len()/2])
	_ = http.NewResponseController(w).Flush()
}
