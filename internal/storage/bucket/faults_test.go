package bucket_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/storage/bucket"
	"github.com/dustmap-operator/dustmap/internal/storage/store/storetest"
)

// operations has a call for each kind of request, on a key that need not exist.
func operations(ctx context.Context, b *bucket.Bucket, key string) map[storetest.Op]func() error {
	return map[storetest.Op]func() error{
		storetest.List:   func() error { _, err := b.List(ctx, key); return err },
		storetest.Stat:   func() error { _, err := b.Stat(ctx, key); return err },
		storetest.Read:   func() error { _, err := b.ReadAll(ctx, key); return err },
		storetest.Write:  func() error { return b.WriteAll(ctx, key, nil) },
		storetest.Delete: func() error { return b.Delete(ctx, key) },
	}
}

func TestEveryRequestSurvivesEveryPassingFault(t *testing.T) {
	storetest.EachServer(t, func(t *testing.T, s *storetest.Store) {
		s.SetLimits(t, "100ms", "30s")
		b, data := s.Open(t, ""), noise(50_000)
		for _, f := range []storetest.Fault{storetest.Hang, storetest.Cut, storetest.LostAnswer, storetest.Unavailable} {
			s.Inject(storetest.Once(storetest.Write, f))
			must(t, b.WriteAll(t.Context(), "object", data))
			s.Inject(storetest.Once(storetest.Read, f))
			if got, err := b.ReadAll(t.Context(), "object"); err != nil || !bytes.Equal(got, data) {
				t.Errorf("fault %d: read %d bytes and %v", f, len(got), err)
			}
			s.Inject(storetest.Once(storetest.List, f))
			objects, err := b.List(t.Context(), "")
			must(t, err)
			wantKeys(t, objects, "object")
			s.Inject(storetest.Once(storetest.Delete, f))
			must(t, b.Delete(t.Context(), "object"))
			s.Inject(storetest.Once(storetest.Stat, f))
			_, err = b.Stat(t.Context(), "object")
			wantError(t, err, bucket.ErrNotFound)
		}
	})
}

func TestStorageThatIsAwayIsNeverEmpty(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		s.Put(t, "dir/object", []byte("here"))
		patient := s.Open(t, "")
		s.SetLimits(t, "30ms", "10ms")
		hasty := s.Open(t, "")

		back := s.Away(t)
		for op, call := range operations(t.Context(), hasty, "dir/object") {
			err := call()
			if !errors.Is(err, bucket.ErrUnavailable) || fault.IsInput(err) || errors.Is(err, context.Canceled) {
				t.Errorf("%s gave %v", op, err)
			}
		}
		time.AfterFunc(30*time.Millisecond, back)
		if got, err := patient.ReadAll(t.Context(), "dir/object"); err != nil || string(got) != "here" {
			t.Errorf("got %q and %v", got, err)
		}
	})
}

func TestA404AloneDoesNotProveAbsence(t *testing.T) {
	storetest.EachServer(t, func(t *testing.T, s *storetest.Store) {
		s.Put(t, "object", []byte("here"))
		s.Inject(storetest.Once(storetest.Read, storetest.NoRoute))
		if got := s.Get(t, "object"); string(got) != "here" {
			t.Errorf("got %q", got)
		}
		s.SetLimits(t, "1s", "10ms")
		s.Inject(storetest.Always(storetest.NoRoute))
		for op, call := range operations(t.Context(), s.Open(t, ""), "object") {
			if err := call(); !errors.Is(err, bucket.ErrUnavailable) {
				t.Errorf("%s gave %v", op, err)
			}
		}
	})
}

func TestRefusalsGiveTheCauseAndTheRemedy(t *testing.T) {
	storetest.EachServer(t, func(t *testing.T, s *storetest.Store) {
		check := func(b *bucket.Bucket, want error, remedy string) {
			for op, call := range operations(t.Context(), b, "object") {
				if err := call(); !errors.Is(err, want) || !fault.IsInput(err) || !strings.Contains(err.Error(), remedy) {
					t.Errorf("%s gave %v, want %v", op, err, want)
				}
			}
		}
		address := s.Open(t, "").Address()
		address.Host = "no-such-bucket"
		missing, err := bucket.Open(t.Context(), address)
		must(t, err)
		check(missing, bucket.ErrNoBucket, "create the bucket")
		must(t, missing.Close())

		s.Inject(storetest.Always(storetest.Denied))
		check(s.Open(t, ""), bucket.ErrDenied, "pods.envFrom")
	})
}

func TestAResumedReadNeverMixesVersions(t *testing.T) {
	storetest.EachServer(t, func(t *testing.T, s *storetest.Store) {
		s.Put(t, "object", noise(50_000))
		s.Inject(storetest.Once(storetest.Read, storetest.Cut))
		r, err := s.Open(t, "").NewReader(t.Context(), bucket.Object{Key: "object"}, 0, -1)
		must(t, err)
		s.Put(t, "object", make([]byte, 50_000))
		_, err = io.ReadAll(r)
		wantError(t, err, bucket.ErrChanged)
		must(t, r.Close())
	})
}

func TestASlowCallerIsNoTimeOut(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		s.SetLimits(t, "200ms", "10s")
		must(t, s.Open(t, "").Write(t.Context(), "object", func(w io.Writer) error {
			time.Sleep(250 * time.Millisecond)
			_, err := w.Write([]byte("late"))
			return err
		}))
	})
}

func TestCancellingEndsTheRetries(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		b := s.Open(t, "")
		defer s.Away(t)()
		ctx, cancel := context.WithCancel(t.Context())
		time.AfterFunc(20*time.Millisecond, cancel)
		wantError(t, b.WriteAll(ctx, "object", nil), context.Canceled)
	})
}

func TestUpdatesWorkWithoutConditionalWrites(t *testing.T) {
	s := storetest.S3(t)
	s.Inject(func(r storetest.Request) storetest.Fault {
		if r.Conditional {
			return storetest.NotImplemented
		}
		return storetest.None
	})
	interrupt := sync.OnceFunc(func() { s.Put(t, "pointer", []byte("theirs")) })
	must(t, s.Open(t, "").Update(t.Context(), "pointer", func(old []byte) ([]byte, error) {
		interrupt()
		return []byte(string(old) + "+ours"), nil
	}))
	if got := string(s.Get(t, "pointer")); got != "theirs+ours" {
		t.Errorf("got %q", got)
	}
}

func TestUpdatesStayConditionalWhereAQuotedTagIsRefused(t *testing.T) {
	s := storetest.S3(t)
	s.Put(t, "pointer", []byte("first"))
	s.Inject(func(r storetest.Request) storetest.Fault {
		if strings.HasPrefix(r.IfMatch, `"`) {
			return storetest.Mismatch
		}
		return storetest.None
	})
	interrupt := sync.OnceFunc(func() { s.Put(t, "pointer", []byte("theirs")) })
	must(t, s.Open(t, "").Update(t.Context(), "pointer", func(old []byte) ([]byte, error) {
		interrupt()
		s.TakeRequests()
		return []byte(string(old) + "+ours"), nil
	}))
	for _, r := range s.TakeRequests() {
		if r.Op == storetest.Write && !r.Conditional {
			t.Error("the write had no condition")
		}
	}
	if got := string(s.Get(t, "pointer")); got != "theirs+ours" {
		t.Errorf("got %q", got)
	}
}

func TestAnExpiredTokenIsWaitedOut(t *testing.T) {
	s := storetest.S3(t)
	for op, call := range operations(t.Context(), s.Open(t, ""), "object") {
		s.Put(t, "object", nil)
		s.Inject(storetest.Once(op, storetest.ExpiredToken))
		if err := call(); err != nil {
			t.Errorf("%s gave %v", op, err)
		}
	}
	s.SetLimits(t, "30s", "1ms")
	s.Inject(storetest.Always(storetest.ExpiredToken))
	if _, err := s.Open(t, "").List(t.Context(), ""); fault.IsInput(err) || !strings.Contains(fmt.Sprint(err), "renew them") {
		t.Errorf("a token that stays expired gave %v", err)
	}
}
