package redact_test

import (
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/redact"
)

func TestNoSecretOfTheEnvironmentIsShown(t *testing.T) {
	const (
		core    = "hunter2hunter2hunter2"
		keyFile = "{\n  \"type\": \"service_account\",\n  \"private_key\": \"-----BEGIN PRIVATE KEY-----\\n" + core + "\\n-----END\"\n}\n"
	)
	for name, value := range map[string]string{
		"GOOGLE_APPLICATION_CREDENTIALS":  keyFile,
		"ANY_NAME_AT_ALL":                 keyFile,
		"AWS_SECRET_ACCESS_KEY":           "/" + core + "+x",
		"AWS_WEB_IDENTITY_TOKEN_FILE":     core,
		"AZURE_STORAGE_CONNECTION_STRING": "AccountName=sky;AccountKey=" + core + "==",
		"AZURE_STORAGE_SAS_TOKEN":         "sv=2024&sig=" + core,
		"AZURE_STORAGE_ACCOUNT":           "A+/" + core + core + "==",
		"ARCHIVE_PASSWORD":                "hunter2",
	} {
		t.Run(name, func(t *testing.T) {
			t.Setenv(name, value)
			var log strings.Builder
			slog.New(slog.NewTextHandler(redact.Writer(&log), nil)).Warn("retrying", "error", fmt.Errorf("open %q", value))
			for _, shown := range []string{
				redact.Error(errors.New("open " + value + ": no such file")).Error(),
				redact.Secrets(fmt.Sprintf("bad value %q", value)),
				redact.Secrets("GET /?x=" + url.QueryEscape(value)),
				log.String(),
			} {
				if strings.Contains(shown, "hunter2") || !strings.Contains(shown, name) {
					t.Errorf("want the variable's name in place of its value in %q", shown)
				}
			}
		})
	}
}

func TestSettingsAndPathsStayInMessages(t *testing.T) {
	t.Setenv("GOOGLE_APPLICATION_CREDENTIALS", "/keys/key.json")
	t.Setenv("SSL_CERT_FILE", "ca.pem")
	t.Setenv("AWS_REGION", "eu-west-1")
	t.Setenv("AWS_ACCESS_KEY_ID", "test")
	t.Setenv("AZURE_STORAGE_CONNECTION_STRING", "AccountName=observatorystorage;AccountKey=hunter2")
	const message = "test.require: /keys/key.json and ca.pem do not open observatorystorage in eu-west-1"
	if got := redact.Secrets(message); got != message {
		t.Errorf("got %q", got)
	}
}
