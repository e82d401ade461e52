//go:build !lite

package bucket

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/Azure/azure-sdk-for-go/sdk/azcore"
	"github.com/Azure/azure-sdk-for-go/sdk/azidentity"
	"github.com/Azure/azure-sdk-for-go/sdk/storage/azblob"
	azureobject "github.com/Azure/azure-sdk-for-go/sdk/storage/azblob/blob"
	"github.com/Azure/azure-sdk-for-go/sdk/storage/azblob/container"
	"gocloud.dev/blob"
	"gocloud.dev/blob/azureblob"
)

// azure is the provider for Azure Blob Storage.
type azure struct{}

// open avoids the default opener, which keeps the first account and credentials that it finds.
func (azure) open(ctx context.Context, u *url.URL) (*blob.Bucket, error) {
	opener := azureblob.URLOpener{
		MakeClient:        azureblob.NewDefaultClient,
		ServiceURLOptions: *azureblob.NewDefaultServiceURLOptions(),
	}
	return opener.OpenBucketURL(ctx, u)
}

func (azure) version(as func(any) bool) string {
	var (
		listed     container.BlobItem
		properties azureobject.GetPropertiesResponse
		read       azureobject.DownloadStreamResponse
	)
	switch {
	case as(&listed):
		return unquote(listed.Properties.ETag)
	case as(&properties):
		return unquote(properties.ETag)
	case as(&read):
		return unquote(read.ETag)
	}
	return ""
}

func (azure) prepareRead(func(any) bool) {}

func (azure) requireVersion(as func(any) bool, c condition) bool {
	var options *azblob.UploadStreamOptions
	if !as(&options) {
		return false
	}
	options.AccessConditions = &azureobject.AccessConditions{
		ModifiedAccessConditions: &azureobject.ModifiedAccessConditions{IfMatch: new(azcore.ETag(c.entityTag()))},
	}
	return true
}

func (azure) answer(err error) answer {
	if response, ok := errors.AsType[*azcore.ResponseError](err); ok {
		return answer{response.StatusCode, response.ErrorCode}
	}
	// A credential was found, and got no token. Only a refusal is the user's to mend.
	if failure, ok := errors.AsType[*azidentity.AuthenticationFailedError](err); ok {
		refusals := []int{http.StatusBadRequest, http.StatusUnauthorized, http.StatusForbidden}
		if failure.RawResponse != nil && slices.Contains(refusals, failure.RawResponse.StatusCode) {
			return answer{status: http.StatusUnauthorized}
		}
		return answer{}
	}
	// No credential was found. The SDK does not export the type of this error.
	if strings.Contains(err.Error(), "DefaultAzureCredential") {
		return answer{status: http.StatusUnauthorized}
	}
	return answer{}
}

func (azure) credentials() string {
	return "set AZURE_STORAGE_ACCOUNT with AZURE_STORAGE_KEY, AZURE_STORAGE_SAS_TOKEN or a workload identity " +
		"that is a Storage Blob Data Reader, or to store maps a Contributor"
}
