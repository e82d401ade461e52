// Package redact removes credentials from URLs and messages, so that they can be logged, stored and shown.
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

	queryParameter = regexp.MustCompile(`^(?i:request|lang|query|maxrec|responseformat|ra|dec|sr|verb|-(source|sort|order|mime|out|oc|c)(\..+)?)$`)
	constraint     = regexp.MustCompile(`^(?i:(?:[<>=]|%3[CDE])+[-+]?[0-9.]{1,20}|[-+]?[0-9.]{1,20}\.\.[-+]?[0-9.]{1,20})$`)
)

// URL returns s without its user name, password and fragment, and without every query parameter
// that is not known to be harmless, as region and endpoint are. It works on malformed URLs too.
// A path is returned as it is.
func URL(s string) string { return keeping(s, isHarmless, isPartOfQuery) }

// Name is [URL] without an archive's query either. Fingerprints of catalogs hold such names, so what
// it keeps must never change.
func Name(s string) string { return keeping(s, isHarmless) }

func isHarmless(name, _ string) bool { return slices.Contains(harmless, strings.ToLower(name)) }

// isPartOfQuery knows the parameters of TAP and cone searches, VizieR's options, and its constraints
// on columns, which go by their values.
func isPartOfQuery(name, value string) bool {
	return queryParameter.MatchString(name) || constraint.MatchString(value)
}

func keeping(s string, tests ...func(name, value string) bool) string {
	head := scheme.FindString(s)
	if head == "" {
		return s
	}
	rest, _, _ := strings.Cut(userinfo.ReplaceAllString(s[len(head):], ""), "#")
	rest, query, _ := strings.Cut(rest, "?")

	var kept []string
	for param := range strings.SplitSeq(query, "&") {
		name, value, _ := strings.Cut(param, "=")
		if !slices.ContainsFunc(tests, func(keep func(name, value string) bool) bool { return keep(name, value) }) {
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

// Error returns an error that wraps err and has its message, passed through [Secrets] and [Text].
func Error(err error) error {
	if err == nil {
		return nil
	}
	return redactedError{err}
}

type redactedError struct{ err error }

func (e redactedError) Error() string { return Text(Secrets(e.err.Error())) }
func (e redactedError) Unwrap() error { return e.err }
