package controllers

import (
	"cmp"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/fit/budget"
)

func trainerResources(spec *v1alpha1.DustMapSpec) (resources corev1.ResourceRequirements, err error) {
	err = convert(spec.Pods.Resources, &resources)
	requestByDefault(&resources, corev1.ResourceMemory, memoryEstimate(spec))
	requestByDefault(&resources, corev1.ResourceCPU, resource.MustParse("1"))
	return resources, err
}

func serverResources(serve *v1alpha1.Serve) (resources corev1.ResourceRequirements, err error) {
	err = convert(serve.Resources, &resources)
	requestByDefault(&resources, corev1.ResourceMemory, resource.MustParse("512Mi"))
	requestByDefault(&resources, corev1.ResourceCPU, resource.MustParse("100m"))
	return resources, err
}

// usableMemory is the limit in bytes, or else the request.
func usableMemory(resources corev1.ResourceRequirements) int64 {
	return cmp.Or(resources.Limits.Memory().Value(), resources.Requests.Memory().Value())
}

// memoryToKeepWithin is what a trainer is told that it has; 0 lets it find out. A resolution that is
// given cannot yield, and the estimate has not seen the stars, so it must not refuse such a fit.
func memoryToKeepWithin(spec *v1alpha1.DustMapSpec, resources corev1.ResourceRequirements) int64 {
	_, requested := spec.Pods.Resources.Requests[string(corev1.ResourceMemory)]
	if spec.Grid.Resolution != nil && !requested {
		return resources.Limits.Memory().Value()
	}
	return usableMemory(resources)
}

// requestByDefault leaves a resource with a limit alone, since its request defaults to that.
func requestByDefault(resources *corev1.ResourceRequirements, name corev1.ResourceName, amount resource.Quantity) {
	_, requested := resources.Requests[name]
	if _, limited := resources.Limits[name]; requested || limited {
		return
	}
	if resources.Requests == nil {
		resources.Requests = corev1.ResourceList{}
	}
	resources.Requests[name] = amount
}

func memoryEstimate(spec *v1alpha1.DustMapSpec) resource.Quantity {
	const mebibyte = 1 << 20
	return *resource.NewQuantity((budget.Memory(*spec)+mebibyte-1)/mebibyte*mebibyte, resource.BinarySI)
}
