//go:build !lite

package bucket

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/Azure/azure-sdk-for-go/sdk/azcore"
	"github.com/Azure/azure-sdk-for-go/sdk/azcore/policy"
	"github.com/Azure/azure-sdk-for-go/sdk/azidentity"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
)

// identityService answers every request with a status, in place of the network. 0 is no answer.
type identityService int

func (status identityService) Do(request *http.Request) (*http.Response, error) {
	if status == 0 {
		return nil, errors.New("connection refused")
	}
	answer := httptest.NewRecorder()
	answer.WriteHeader(int(status))
	response := answer.Result()
	response.Request = request
	return response, nil
}

func TestOnlyARefusalByAzuresIdentityServiceIsBadInput(t *testing.T) {
	t.Setenv("AZURE_TOKEN_CREDENTIALS", "EnvironmentCredential") // so that no other identity is sought
	t.Setenv("AZURE_TENANT_ID", "tenant")
	t.Setenv("AZURE_CLIENT_ID", "client")
	for name, c := range map[string]struct {
		secret  string
		service identityService
		isInput bool
	}{
		"unreachable":    {"secret", 0, false},
		"down":           {"secret", http.StatusServiceUnavailable, false},
		"throttled":      {"secret", http.StatusTooManyRequests, false},
		"refused":        {"secret", http.StatusUnauthorized, true},
		"no credentials": {"", 0, true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Setenv("AZURE_CLIENT_SECRET", c.secret)
			credential, err := azidentity.NewDefaultAzureCredential(&azidentity.DefaultAzureCredentialOptions{
				ClientOptions: azcore.ClientOptions{Transport: c.service, Retry: policy.RetryOptions{MaxRetries: -1}},
			})
			if err == nil {
				_, err = credential.GetToken(t.Context(), policy.TokenRequestOptions{Scopes: []string{"storage"}})
			}
			if err = (cloud{provider: azure{}}).explain(err); err == nil || fault.IsInput(err) != c.isInput {
				t.Errorf("got %v", err)
			}
		})
	}
}

func TestAKeyInPlaceOfItsPathIsExplainedAndNotQuoted(t *testing.T) {
	t.Setenv("STORAGE_EMULATOR_HOST", "")
	t.Setenv("GOOGLE_APPLICATION_CREDENTIALS", `{"type": "service_account", "private_key": "hunter2"}`)
	_, err := Open(t.Context(), Address{Scheme: "gs", Host: "maps", Path: "/"})
	if text := fmt.Sprint(err); !fault.IsInput(err) || !strings.Contains(text, "pods.secrets") || strings.Contains(text, "hunter2") {
		t.Errorf("got %v", err)
	}
}
