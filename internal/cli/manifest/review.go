package manifest

import (
	"cmp"
	"fmt"
	"net/url"
	"path"
	"reflect"
	"slices"
	"strings"

	apivalidation "k8s.io/apimachinery/pkg/api/validation"
	"k8s.io/apimachinery/pkg/util/validation"
	"k8s.io/apimachinery/pkg/util/validation/field"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/calendar"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
	"github.com/dustmap-operator/dustmap/internal/protocol"
	"github.com/dustmap-operator/dustmap/internal/storage/bucket"
)

// Review looks at DustMaps that are to be applied together.
type Review struct {
	// owners has the DustMap of each storage location seen so far.
	owners map[string]string
}

// Findings are what is wrong with a DustMap, and what may be. Each names the field and the remedy.
type Findings struct {
	Mistakes, Warnings []string
}

func (f *Findings) mistake(format string, args ...any) {
	f.Mistakes = append(f.Mistakes, fmt.Sprintf(format, args...))
}

func (f *Findings) warn(format string, args ...any) {
	f.Warnings = append(f.Warnings, fmt.Sprintf(format, args...))
}

func (f *Findings) refuse(errs field.ErrorList) {
	for _, err := range errs {
		f.mistake("%v", err)
	}
}

// about reports whether a mistake was found in a field, so that none is told twice.
func (f *Findings) about(path string) bool {
	return slices.ContainsFunc(f.Mistakes, func(mistake string) bool { return strings.HasPrefix(mistake, path) })
}

// Of reviews a defaulted DustMap.
func (r *Review) Of(dm *v1alpha1.DustMap) *Findings {
	f, spec := new(Findings), &dm.Spec
	meta := dm.ObjectMeta
	meta.Namespace = cmp.Or(meta.Namespace, "default")
	f.refuse(apivalidation.ValidateObjectMeta(&meta, true, apivalidation.NameIsDNSSubdomain, field.NewPath("metadata")))
	f.refuse(spec.Validate())
	sound := !f.about("spec")
	f.refuse(spec.ValidateNew())

	f.reviewSchedule(spec)
	f.reviewCatalog(dm)
	if !f.about("spec.storage.url") {
		f.reviewStorage(dm)
		r.claimLocation(f, dm, meta.Namespace)
	}
	f.reviewPods(&spec.Pods)
	if sound && !f.about("spec.pods.resources") {
		f.reviewResources("spec.pods.resources", spec.Pods.Resources)
		f.reviewMemory(spec)
	}
	f.reviewServe(dm)
	return f
}

func (f *Findings) reviewSchedule(spec *v1alpha1.DustMapSpec) {
	if spec.Schedule == nil || f.about("spec.schedule") {
		return
	}
	if _, err := calendar.Parse(spec.Schedule.Cron, spec.Schedule.TimeZone); err != nil {
		f.mistake("%v", err)
	}
	if spec.Test.Require == nil {
		f.warn("its refits are published whatever they score; set spec.test.require, such as {maxWorsening: 0.1, maxStarLoss: 0.2, maxChi2: 2}")
	}
}

func (f *Findings) reviewCatalog(dm *v1alpha1.DustMap) {
	spec := &dm.Spec
	if f.about("spec.catalog") {
		return
	}
	if folder := protocol.Folder(spec.Catalog.URL); folder != "" && forCluster(dm) && mountOf(folder, &spec.Pods) == nil {
		f.warn("spec.catalog.url is a path in none of the pod's mounts; give a URL, or mount it with spec.pods.claims")
	}
	if address, err := url.Parse(spec.Catalog.URL); err == nil && address.Host == "" && protocol.Folder(spec.Catalog.URL) == "" && spec.Catalog.URL != "" {
		f.mistake("spec.catalog.url names no bucket or server; write it as %s://NAME/stars.csv", address.Scheme)
	}
	axes := []int{len(spec.Grid.Min), len(spec.Grid.Max), len(spec.Grid.Points), len(spec.Kernel.Stretch)}
	if simulated := spec.Catalog.Simulated; simulated != nil {
		axes = append(axes, simulate.Named(string(simulated.Field), 0).Box.Dims)
	}
	if slices.Contains(axes, 2) && slices.Contains(axes, 3) && !f.about("spec.grid") {
		f.mistake("spec.grid, spec.kernel.stretch and a simulated field must agree on two axes or three")
	}
}

func (f *Findings) reviewServe(dm *v1alpha1.DustMap) {
	if dm.Spec.Serve == nil || f.about("spec.serve") {
		return
	}
	if len(validation.IsDNS1035Label(dm.Name)) > 0 && !f.about("metadata.name") {
		f.mistake("spec.serve: a Service needs a metadata.name that starts with a letter, has no dot and at most 63 characters: " +
			"rename the DustMap, or remove serve")
	}
	if len(dm.Spec.Pods.Claims) > 0 {
		f.warn("spec.serve: servers mount spec.pods.claims too, and one that is ReadWriteOnce keeps trainers off every other node; " +
			"use ReadWriteMany or a bucket, or name one node in spec.pods.nodeSelector")
	}
	f.reviewResources("spec.serve.resources", dm.Spec.Serve.Resources)
}

// forCluster reports whether a DustMap has anything that only a cluster has a use for. Others may be
// meant for dustmap fit alone.
func forCluster(dm *v1alpha1.DustMap) bool {
	return dm.Namespace != "" || dm.Spec.Schedule != nil || dm.Spec.Serve != nil || !reflect.ValueOf(dm.Spec.Pods).IsZero()
}

func (f *Findings) reviewStorage(dm *v1alpha1.DustMap) {
	location, inCluster := dm.Spec.Storage.URL, f.mistake
	if !forCluster(dm) {
		inCluster = f.warn
	}
	if location == "" {
		inCluster("spec.storage.url is missing, which a cluster refuses; give a bucket, or a folder in one of spec.pods.claims")
		return
	}
	if _, err := bucket.Parse(location); err != nil {
		f.mistake("spec.storage.url: %v", err)
	} else if err := protocol.CheckLasting(location); err != nil {
		f.mistake("%v", err)
	} else if folder := protocol.Folder(location); folder != "" {
		if mount := mountOf(folder, &dm.Spec.Pods); mount == nil || mount.ReadOnly {
			inCluster("spec.storage.url is a folder to which a trainer's pod cannot write; give a bucket, or mount it with spec.pods.claims")
		}
	}
}

// claimLocation refuses a second DustMap in one location.
func (r *Review) claimLocation(f *Findings, dm *v1alpha1.DustMap, namespace string) {
	address, err := bucket.Parse(dm.Spec.Storage.URL)
	if err != nil {
		return
	}
	location := address.String()
	if folder := protocol.Folder(dm.Spec.Storage.URL); folder != "" {
		mount := mountOf(folder, &dm.Spec.Pods)
		if mount == nil {
			return
		}
		location = path.Join(namespace, mount.ClaimName, strings.TrimPrefix(folder, path.Clean(mount.MountPath)))
	}
	name := namespace + "/" + dm.Name
	if owner, taken := r.owners[location]; taken && owner != name {
		f.mistake("spec.storage.url is also that of the DustMap %s; give each a location of its own", owner)
		return
	}
	if r.owners == nil {
		r.owners = map[string]string{}
	}
	r.owners[location] = name
}
