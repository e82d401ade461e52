package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// DustMap fits a map of interstellar dust density, with error bars, to the extinctions of a catalog
// of stars. Lengths are parsecs in heliocentric Galactic axes: +x towards l=0, +y towards l=90
// degrees, +z north.
//
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:shortName=dm
// +kubebuilder:validation:XValidation:rule="!has(self.spec.serve) || self.metadata.name.matches('^[a-z][-a-z0-9]{0,62}$')",fieldPath=".spec.serve",message="a Service needs a metadata.name that starts with a letter, has no dot and at most 63 characters: rename the DustMap, or remove serve"
// +kubebuilder:printcolumn:name="Ready",type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].status`
// +kubebuilder:printcolumn:name="State",type=string,JSONPath=`.status.summary.state`
// +kubebuilder:printcolumn:name="Stage",type=string,JSONPath=`.status.activeRun.progress.stage`
// +kubebuilder:printcolumn:name="Stars",type=integer,JSONPath=`.status.result.stars.train`
// +kubebuilder:printcolumn:name="ELBO",type=string,JSONPath=`.status.summary.elbo`
// +kubebuilder:printcolumn:name="Test RMSE",type=string,JSONPath=`.status.summary.testRMSE`
// +kubebuilder:printcolumn:name="Map Age",type=date,JSONPath=`.status.lastPublishTime`
// +kubebuilder:printcolumn:name="Next Run",type=string,JSONPath=`.status.summary.nextRunTime`
// +kubebuilder:printcolumn:name="Reason",type=string,priority=1,JSONPath=`.status.summary.reason`
// +kubebuilder:printcolumn:name="Catalog Age",type=date,priority=1,JSONPath=`.status.lastCatalogChangeTime`
// +kubebuilder:printcolumn:name="URL",type=string,priority=1,JSONPath=`.status.serveURL`
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=`.metadata.creationTimestamp`
type DustMap struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitzero"`

	// Spec says what to fit and where to store it. Only catalog and storage are required.
	// +required
	Spec DustMapSpec `json:"spec"`

	// Status reports the run under way and the published map.
	// +kubebuilder:default={"observedGeneration":-1}
	// +optional
	Status DustMapStatus `json:"status,omitzero"`
}

// DustMapList is a list of DustMaps.
//
// +kubebuilder:object:root=true
type DustMapList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitzero"`

	Items []DustMap `json:"items"`
}

// DustMapSpec says what to fit and where to store it.
//
// +kubebuilder:validation:XValidation:rule="!has(self.model) || self.model != 'LogNormal' || !has(self.kernel) || !has(self.kernel.type) || self.kernel.type == 'SquaredExponential'",message="model LogNormal has no use for kernel.type: remove it, or set model to Gaussian"
// +kubebuilder:validation:XValidation:rule="!has(self.model) || self.model != 'LogNormal' || !has(self.kernel) || !has(self.kernel.lengthScale)",message="model LogNormal has no use for kernel.lengthScale: remove it, or set model to Gaussian"
// +kubebuilder:validation:XValidation:rule="!has(self.model) || self.model != 'LogNormal' || !has(self.kernel) || !has(self.kernel.variance)",message="model LogNormal has no use for kernel.variance: remove it, or set model to Gaussian"
// +kubebuilder:validation:XValidation:rule="!has(self.model) || self.model != 'LogNormal' || !has(self.kernel) || !has(self.kernel.stretch)",message="model LogNormal has no use for kernel.stretch: remove it, or set model to Gaussian"
// +kubebuilder:validation:XValidation:rule="!has(self.model) || self.model != 'LogNormal' || !has(self.kernel) || !has(self.kernel.learn) || self.kernel.learn",message="model LogNormal has no use for kernel.learn: remove it, or set model to Gaussian"
// +kubebuilder:validation:XValidation:rule="!has(self.model) || self.model != 'LogNormal' || !has(self.kernel) || !has(self.kernel.mean) || self.kernel.mean == 'Constant'",message="model LogNormal has no use for kernel.mean: remove it, or set model to Gaussian"
// +kubebuilder:validation:XValidation:rule="!has(self.model) || self.model != 'LogNormal' || !has(self.grid) || !has(self.grid.points)",message="model LogNormal has no use for grid.points: remove it, or set model to Gaussian"
// +kubebuilder:validation:XValidation:rule="!has(self.model) || self.model != 'LogNormal' || !has(self.training) || !has(self.training.solver) || self.training.solver == 'Auto'",message="model LogNormal has no use for training.solver: remove it, or set model to Gaussian"
// +kubebuilder:validation:XValidation:rule="!has(self.model) || self.model != 'LogNormal' || !has(self.training) || !has(self.training.samples)",message="model LogNormal has no use for training.samples: remove it, or set model to Gaussian"
// +kubebuilder:validation:XValidation:rule="!has(self.model) || self.model != 'LogNormal' || !has(self.training) || !has(self.training.epochs)",message="model LogNormal has no use for training.epochs: remove it, or set model to Gaussian"
// +kubebuilder:validation:XValidation:rule="!has(self.model) || self.model != 'LogNormal' || !has(self.training) || !has(self.training.batchSize)",message="model LogNormal has no use for training.batchSize: remove it, or set model to Gaussian"
// +kubebuilder:validation:XValidation:rule="!has(self.model) || self.model != 'LogNormal' || !has(self.training) || !has(self.training.stepSize)",message="model LogNormal has no use for training.stepSize: remove it, or set model to Gaussian"
// +kubebuilder:validation:XValidation:rule="!has(self.model) || self.model != 'LogNormal' || !has(self.training) || !has(self.training.kernelStepSize)",message="model LogNormal has no use for training.kernelStepSize: remove it, or set model to Gaussian"
// +kubebuilder:validation:XValidation:rule="!has(self.model) || self.model != 'LogNormal' || !has(self.training) || !has(self.training.decay)",message="model LogNormal has no use for training.decay: remove it, or set model to Gaussian"
// +kubebuilder:validation:XValidation:rule="!has(self.model) || self.model != 'LogNormal' || !has(self.training) || !has(self.training.raySamples)",message="model LogNormal has no use for training.raySamples: remove it, or set model to Gaussian"
// +kubebuilder:validation:XValidation:rule="!has(self.model) || self.model != 'LogNormal' || !has(self.training) || !has(self.training.parameterization)",message="model LogNormal has no use for training.parameterization: remove it, or set model to Gaussian"
// +kubebuilder:validation:XValidation:rule="!has(self.model) || self.model != 'LogNormal' || !has(self.catalog.columns) || !has(self.catalog.columns.density)",message="model LogNormal has no use for catalog.columns.density: remove it, or set model to Gaussian"
// +kubebuilder:validation:XValidation:rule="!has(self.model) || self.model != 'LogNormal' || ((!has(self.catalog.simulated) || self.catalog.simulated.field != 'Paper2D') && (!has(self.grid) || ((!has(self.grid.min) || size(self.grid.min) == 3) && (!has(self.grid.max) || size(self.grid.max) == 3))))",message="model LogNormal needs three dimensions: give grid.min and grid.max three values and a field other than Paper2D, or set model to Gaussian"
// +kubebuilder:validation:XValidation:rule="(has(self.model) && self.model == 'LogNormal') || !has(self.grid) || !has(self.grid.resolution)",message="model Gaussian has no use for grid.resolution: use grid.points, or set model to LogNormal"
type DustMapSpec struct {
	// Model is LogNormal, for real dust: positive, in a disc, and with structure at every scale. Left
	// out, it is Gaussian, the stationary Gaussian process of Miller et al. LogNormal refuses the settings
	// of kernel, grid.points, catalog.columns.density and all of training but seed; Gaussian, grid.resolution.
	// +optional
	Model Model `json:"model,omitempty"`

	// Catalog names the stars: a table to read, or a simulation.
	// +required
	Catalog Catalog `json:"catalog"`

	// Kernel is the Gaussian model's prior on the dust density.
	// +kubebuilder:default={}
	// +optional
	Kernel Kernel `json:"kernel,omitzero"`

	// Grid is the box that the map covers and its resolution. Whatever is left out is chosen from
	// the stars.
	// +optional
	Grid Grid `json:"grid,omitzero"`

	// Noise says how far to trust the catalog's errors.
	// +kubebuilder:default={}
	// +optional
	Noise Noise `json:"noise,omitzero"`

	// Training chooses the solver.
	// +kubebuilder:default={}
	// +optional
	Training Training `json:"training,omitzero"`

	// Test holds stars out of the fit to score it.
	// +kubebuilder:default={}
	// +optional
	Test Test `json:"test,omitzero"`

	// Schedule refits the map at set times. The dustmap command ignores it.
	// +optional
	Schedule *Schedule `json:"schedule,omitempty"`

	// Suspend holds back new runs; one under way goes on. What fell due meanwhile starts as one run
	// when it is lifted.
	// +optional
	Suspend bool `json:"suspend,omitempty"`

	// Timeout is how long one run may take, waiting included, such as 12h. A run that exceeds it is
	// stopped, and tried again later. Without it there is no limit. The dustmap command ignores it.
	// +kubebuilder:validation:Type=string
	// +kubebuilder:validation:MaxLength=32
	// +kubebuilder:validation:XValidation:rule="duration(self) >= duration('1s')",message="give a duration of a second or more, such as 90m or 12h"
	// +optional
	Timeout *metav1.Duration `json:"timeout,omitempty"`

	// Shards is the number of pods that read the catalog side by side. It does not change the map.
	// +kubebuilder:default=1
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=1000
	// +optional
	Shards *int32 `json:"shards,omitempty"`

	// Storage is where maps are kept. The dustmap command can do without it.
	// +required
	Storage Storage `json:"storage,omitzero"`

	// Pin names a stored run to keep published, as dustmap runs lists it. Nothing is fitted meanwhile.
	// +kubebuilder:validation:MaxLength=200
	// +kubebuilder:validation:XValidation:rule="self.matches('^([A-Za-z0-9][A-Za-z0-9._-]*)?$')",message="give the name of a run, as dustmap runs lists it"
	// +optional
	Pin string `json:"pin,omitempty"`

	// Pods says where the trainer's pods run and what they are given. An edit applies to the next Job,
	// and replaces one that is held up or failing. The dustmap command ignores it.
	// +optional
	Pods Pods `json:"pods,omitzero"`

	// Serve keeps a Deployment and a Service of the DustMap's name, which answer for the published map
	// over HTTP, without authentication. Their pods are as pods says, but only read claims. Turning it
	// on or off refits nothing. The dustmap command ignores it.
	// +optional
	Serve *Serve `json:"serve,omitempty"`
}
