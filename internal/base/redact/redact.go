// Package redact removes credentials from URLs, so that they can be logged, stored and shown.
package redact

import (
	"regexp"
	"slices"
	"strings"
)

// harmless lists the query parameters that are kept. Any other may be a secret: a list of the
// secret ones would never be complete.
var harmless = []string{
	// S3
	"accelerate", "anonymous", "awssdk", "disable_https", "dualstack", "endpoint", "fips",
	"hostname_immutable", "kmskeyid", "prefix", "profile", "rate_limiter_capacity", "region",
	"request_checksum_calculation", "response_checksum_validation", "role", "role_duration",
	"role_session_name", "s3forcepathstyle", "ssetype", "use_path_style", "web_identity_token_file",
	// Google Cloud Storage
	"access_id", "private_key_path", "universe_domain",
	// Azure
	"cdn", "domain", "localemu", "protocol", "storage_account",
	// Downloads
	"alt", "dl", "download", "format", "generation", "raw", "version", "versionid",
}

var (
	scheme = regexp.MustCompile(`^[a-zA-Z][a-zA-Z0-9+.-]*://`)
	// A password that was not escaped may hold any character, so once a colon is followed by
	// something other than a port, all up to the last @ before the query is taken for it.
	userinfo     = regexp.MustCompile(`^(?:[^/?#:\[]*:\d*[^\d/?#][^?]*@|[^/?#:\[]*:[^/]*@|[^/?#]*@)`)
	urlInMessage = regexp.MustCompile("[a-zA-Z][a-zA-Z0-9+.-]*://[^\\s\"<>`]+")
	escapedMarks = strings.NewReplacer("%3A", ":", "%3a", ":", "%2F", "/", "%2f", "/", "%40", "@",
		"%3F", "?", "%3f", "?")
)

// URL returns s without its user name, password and fragment, and without every query parameter
// that is not known to be harmless, as region and endpoint are. It works on malformed URLs too.
// A path is returned as it is.
func URL(s string) string {
	head := scheme.FindString(s)
	if head == "" {
		return s
	}
	rest, _, _ := strings.Cut(userinfo.ReplaceAllString(s[len(head):], ""), "#")
	rest, query, _ := strings.Cut(rest, "?")

	var kept []string
	for param := range strings.SplitSeq(query, "&") {
		name, value, _ := strings.Cut(param, "=")
		if !slices.Contains(harmless, strings.ToLower(name)) {
			continue
		}
		// An endpoint is a URL in its turn.
		if inner := escapedMarks.Replace(value); URL(inner) != inner {
			param = name + "=" + URL(inner)
		}
		kept = append(kept, param)
	}
	if len(kept) > 0 {
		rest += "?" + strings.Join(kept, "&")
	}
	return head + rest
}

// Text applies [URL] to every URL in a message.
func Text(s string) string {
	return urlInMessage.ReplaceAllStringFunc(s, func(match string) string {
		url := strings.TrimRight(match, `.,:;)'\`)
		return URL(url) + match[len(url):]
	})
}

// Error returns an error that wraps err and has its message, passed through [Text].
func Error(err error) error {
	if err == nil {
		return nil
	}
	return redactedError{err}
}

type redactedError struct{ err error }

func (e redactedError) Error() string { return Text(e.err.Error()) }
func (e redactedError) Unwrap() error { return e.err }
