package store

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/storage/bucket"
)

// Owner is the DustMap that a location belongs to.
type Owner struct {
	Namespace string `json:"namespace"`
	Name      string `json:"name"`
}

func (o Owner) String() string {
	if o.Namespace == "" {
		return o.Name
	}
	return o.Namespace + "/" + o.Name
}

// Claimant is someone who asks to write to a location.
type Claimant struct {
	Owner
	// Predecessor, if set, is an owner that this one may replace.
	Predecessor Owner
	// Operator says that the claim is for a run of the operator's.
	Operator bool
}

// Claim is [Claimant.Claim] for a plain owner.
func Claim(ctx context.Context, url string, owner Owner) (*Location, error) {
	return Claimant{Owner: owner}.Claim(ctx, url)
}

// Claim opens a location for writing, and makes its folder if need be. It records the owner of a new
// location, and refuses any other owner with an input fault. It proves that it can write, read, list
// and delete there, so that a fit does not learn otherwise at its end.
func (c Claimant) Claim(ctx context.Context, url string) (*Location, error) {
	address, err := bucket.Parse(url)
	if err != nil {
		return nil, err
	}
	b, err := bucket.Create(ctx, address)
	if err != nil {
		return nil, err
	}
	l := &Location{bucket: b, claimant: &c}
	if err = l.own(ctx); err == nil {
		err = l.proveAccess(ctx)
	}
	if err != nil {
		return nil, errors.Join(err, b.Close())
	}
	return l, nil
}

func (l *Location) own(ctx context.Context) error {
	owner := l.claimant.Owner
	remedy := fmt.Sprintf("choose another place, or delete %s to hand this one to %s", l.bucket.Address().Join(ownerKey), owner)
	return l.bucket.Update(ctx, ownerKey, func(old []byte) ([]byte, error) {
		if old == nil {
			if err := l.checkVacant(ctx); err != nil {
				return nil, err
			}
			return encodeDocument(owner)
		}
		var recorded Owner
		switch err := decodeDocument(old, &recorded); {
		case errors.Is(err, ErrDamaged):
			return nil, fault.Inputf("the record of who owns %s is %w; %s", l.URL(), err, remedy)
		case err != nil:
			return nil, l.about(ownerKey, err)
		case recorded != owner && recorded == l.claimant.Predecessor:
			return encodeDocument(owner)
		case recorded != owner:
			return nil, fault.Inputf("%s belongs to the DustMap %s; if that was renamed, set storage.takeOverFrom to %[2]s; otherwise %s",
				l.URL(), recorded, remedy)
		}
		return old, nil
	})
}

// checkVacant refuses a run's folder, and a place where publishing would replace somebody's file.
func (l *Location) checkVacant(ctx context.Context) error {
	if err := l.readDocument(ctx, manifestKey, new(manifest)); err == nil {
		return fault.Inputf("%s is one run; store maps in the location that holds %s, or elsewhere", l.URL(), runsDir)
	} else if !unusable(err) {
		return err
	}
	switch err := l.readDocument(ctx, latestKey, new(start)); {
	case errors.Is(err, ErrDamaged):
		return fault.Inputf("%s holds a %s that dustmap did not write; choose another place, or move that file", l.URL(), latestKey)
	case errors.Is(err, ErrNotFound):
		return nil
	default:
		return err
	}
}

func (l *Location) proveAccess(ctx context.Context) error {
	key := bucket.TemporaryKey()
	written := rand.Text()
	if err := l.bucket.WriteAll(ctx, key, []byte(written)); err != nil {
		return err
	}
	read, err := l.bucket.ReadAll(ctx, key)
	if err != nil {
		return err
	}
	if string(read) != written {
		return l.about(key, errors.New("the store did not return what was written to it"))
	}
	if _, err := l.bucket.List(ctx, key); err != nil {
		return err
	}
	return l.bucket.Delete(ctx, key)
}
