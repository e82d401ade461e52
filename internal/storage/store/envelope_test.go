package store

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
)

var modelHeader = header{Format{"model", 2}, "tag"}

func sealed(tb testing.TB, content []byte) []byte {
	tb.Helper()
	var out bytes.Buffer
	err := seal(&out, modelHeader, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
	if err != nil {
		tb.Fatal(err)
	}
	return out.Bytes()
}

func unsealed(r io.Reader, want header) (content []byte, err error) {
	err = unseal(r, want, func(r io.Reader, _ int) error {
		content, err = io.ReadAll(r)
		return err
	})
	return content, err
}

func noise(size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	return data
}

func TestEnvelopesOfAwkwardSizesComeBack(t *testing.T) {
	for _, size := range []int{0, 1, maxFrameSize - 1, maxFrameSize, 2*maxFrameSize + 1} {
		content := noise(size)
		got, err := unsealed(iotest.HalfReader(bytes.NewReader(sealed(t, content))), modelHeader)
		if err != nil || !bytes.Equal(got, content) {
			t.Errorf("%d bytes gave %d and %v", size, len(got), err)
		}
	}
}

func TestNoDamageReachesTheDecoder(t *testing.T) {
	content := noise(20)
	whole := sealed(t, content)
	check := func(what string, data []byte) {
		if got, err := unsealed(bytes.NewReader(data), modelHeader); !errors.Is(err, ErrDamaged) || !bytes.HasPrefix(content, got) {
			t.Errorf("%s gave %x and %v", what, got, err)
		}
		ignoreAll := func(io.Reader, int) error { return nil }
		if err := unseal(bytes.NewReader(data), modelHeader, ignoreAll); !errors.Is(err, ErrDamaged) {
			t.Errorf("%s, left unread, gave %v", what, err)
		}
	}
	for i := range whole {
		check(fmt.Sprint("a cut at byte ", i), whole[:i])
		for bit := range 8 {
			flipped := slices.Clone(whole)
			flipped[i] ^= 1 << bit
			check(fmt.Sprint("a flip in byte ", i), flipped)
		}
	}
}

func TestAMissingFrameIsDamage(t *testing.T) {
	const frame, end = maxFrameSize + 8, 8
	whole := sealed(t, make([]byte, 2*maxFrameSize))
	short := slices.Delete(whole, len(whole)-end-frame, len(whole)-end)
	if _, err := unsealed(bytes.NewReader(short), modelHeader); !errors.Is(err, ErrDamaged) {
		t.Errorf("got %v", err)
	}
}

func TestABrokenConnectionIsNoDamage(t *testing.T) {
	broken := fmt.Errorf("connection: %w", io.ErrUnexpectedEOF)
	r := io.MultiReader(bytes.NewReader(sealed(t, noise(100))[:100]), iotest.ErrReader(broken))
	if _, err := unsealed(r, modelHeader); !errors.Is(err, broken) || Absent(err) {
		t.Errorf("got %v", err)
	}
}

func TestTheHeaderIsChecked(t *testing.T) {
	data := sealed(t, nil)
	for want, wantErr := range map[header]error{
		{Format{"model", 3}, "tag"}:   nil,
		{Format{"model", 1}, "tag"}:   ErrNewerFormat,
		{Format{"summary", 2}, "tag"}: ErrDamaged,
		{Format{"model", 2}, "other"}: ErrDamaged,
	} {
		err := unseal(bytes.NewReader(data), want, func(_ io.Reader, version int) error {
			if version != 2 {
				return fmt.Errorf("decoding version %d", version)
			}
			return nil
		})
		if !errors.Is(err, wantErr) || fault.IsInput(err) != errors.Is(err, ErrNewerFormat) {
			t.Errorf("reading as %v gave %v, want %v", want, err, wantErr)
		}
	}
}

func BenchmarkEnvelope(b *testing.B) {
	content := noise(64 << 20)
	data := sealed(b, content)
	write := func(w io.Writer) error { _, err := w.Write(content); return err }
	read := func(r io.Reader, _ int) error { _, err := io.ReadFull(r, content); return err }
	for name, call := range map[string]func() error{
		"copy":   func() error { return read(bytes.NewReader(data), 0) },
		"seal":   func() error { return seal(io.Discard, modelHeader, write) },
		"unseal": func() error { return unseal(bytes.NewReader(data), modelHeader, read) },
	} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(content)))
			b.ReportAllocs()
			for b.Loop() {
				if err := call(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
