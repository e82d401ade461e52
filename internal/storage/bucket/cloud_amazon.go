//go:build !lite

package bucket

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"os"
	"strings"

	"github.com/aws/aws-sdk-go-v2/feature/s3/transfermanager"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/s3/types"
	"github.com/aws/smithy-go"
	smithyhttp "github.com/aws/smithy-go/transport/http"
	"gocloud.dev/blob"
	"gocloud.dev/blob/s3blob"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
)

// amazon is the provider for S3 and the stores that speak its protocol.
type amazon struct{}

func (p amazon) open(ctx context.Context, u *url.URL) (*blob.Bucket, error) {
	params := u.Query()
	if e := params.Get("endpoint"); e != "" && !strings.HasPrefix(e, "http://") && !strings.HasPrefix(e, "https://") {
		return nil, fault.Inputf("the endpoint must start with https:// or http://")
	}
	compatible := params.Has("endpoint") || os.Getenv("AWS_ENDPOINT_URL") != "" || os.Getenv("AWS_ENDPOINT_URL_S3") != ""
	if compatible {
		addCompatibleDefaults(params)
	}
	u.RawQuery = params.Encode()
	b, err := new(s3blob.URLOpener).OpenBucketURL(ctx, u)
	if err != nil {
		return nil, err
	}
	var client *s3.Client
	if b.As(&client) && client.Options().Region != "" {
		return b, nil
	}
	if err := b.Close(); err != nil {
		return nil, err
	}
	if !compatible {
		return nil, fault.Inputf("no region is given; name it in the URL, as in ?region=eu-west-1, or in AWS_REGION")
	}
	params.Set("region", "us-east-1") // what stores without regions expect
	u.RawQuery = params.Encode()
	return p.open(ctx, u)
}

// addCompatibleDefaults adds the settings that most stores other than Amazon's need.
func addCompatibleDefaults(params url.Values) {
	if !params.Has("use_path_style") && !params.Has("s3ForcePathStyle") {
		params.Set("use_path_style", "true")
	}
	for _, name := range []string{"request_checksum_calculation", "response_checksum_validation"} {
		if !params.Has(name) {
			params.Set(name, "when_required")
		}
	}
}

func (amazon) version(as func(any) bool) string {
	var (
		listed types.Object
		head   s3.HeadObjectOutput
		read   s3.GetObjectOutput
	)
	switch {
	case as(&listed):
		return unquote(listed.ETag)
	case as(&head):
		return unquote(head.ETag)
	case as(&read):
		return unquote(read.ETag)
	}
	return ""
}

func (amazon) prepareRead(as func(any) bool) {
	// Or the SDK logs a line for each read of an object that has no checksum of its kind.
	var options *[]func(*s3.Options)
	if as(&options) {
		*options = append(*options, func(o *s3.Options) { o.DisableLogOutputChecksumValidationSkipped = true })
	}
}

func (amazon) requireVersion(as func(any) bool, c condition) bool {
	var input *transfermanager.UploadObjectInput
	if !as(&input) {
		return false
	}
	input.IfMatch = new(c.entityTag())
	return true
}

func (amazon) answer(err error) answer {
	// The last link of the credential chain has failed. The SDK has no type for this.
	if strings.Contains(err.Error(), "no EC2 IMDS role found") {
		return answer{status: http.StatusUnauthorized}
	}
	var a answer
	if response, ok := errors.AsType[*smithyhttp.ResponseError](err); ok {
		a.status = response.HTTPStatusCode()
	}
	if api, ok := errors.AsType[smithy.APIError](err); ok {
		a.code = api.ErrorCode()
	}
	if a.code == "InvalidToken" {
		a.status = http.StatusUnauthorized
	}
	return a
}

func (amazon) credentials() string {
	return "set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or a role, with s3:ListBucket and s3:GetObject, " +
		"and to store maps s3:PutObject and s3:DeleteObject"
}
