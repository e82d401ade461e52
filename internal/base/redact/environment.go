package redact

import (
	"cmp"
	"io"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	// A shorter value would match ordinary words, and is no secret for long.
	minSecret = 6
	// minPiece is the length from which a part of a secret, such as a line of a key, is hidden too.
	minPiece = 16
)

var (
	secretName = regexp.MustCompile(`(?i)(KEY|SECRET|TOKEN|PASSWORD|PASSWD|PASSPHRASE|CREDENTIAL|CONNECTION_?STRING|SIGNATURE)|(^|_)(AUTH|PASS|SAS)(_|$)`)
	// fileName matches the variables that should name a file, and by mistake may hold its content.
	fileName = regexp.MustCompile(`(?i)_(FILE|PATH|DIR|CREDENTIALS|BUNDLE|SOCK)$`)
	path     = regexp.MustCompile(`^[~.]*/[^\n{]*$|^[A-Za-z]:\\|^[\w./-]+\.\w{2,4}$`)
	// secretForm matches a private key, a key file, a JSON web token and a connection string, under any name.
	secretForm = regexp.MustCompile(`PRIVATE KEY-----|"(private_key|client_secret|refresh_token)"|^eyJ[\w-]+\.[\w-]+\.|(AccountKey|SharedAccessSignature)=`)
	base64Key  = regexp.MustCompile(`^[A-Za-z0-9+][A-Za-z0-9+/]{39,}={0,2}$`)
	piece      = regexp.MustCompile(`[A-Za-z0-9+/_%-]+`)
	// In a key file or a connection string, only these fields are secret by themselves.
	secretField = regexp.MustCompile(`(?is)(?:key|key_id|secret|token)"\s*:\s*"([^"]+)|(?:key|sig)=([^;&]+)|KEY-----(.+)`)
)

// Secrets replaces each secret of the environment in a message by the name of its variable.
// Libraries quote such values in their errors, as they are or escaped, whole or in part.
func Secrets(message string) string {
	type secret struct{ name, text string }
	var secrets []secret
	for _, variable := range os.Environ() {
		name, value, _ := strings.Cut(variable, "=")
		if value = strings.TrimSpace(value); isSecret(name, value) {
			for _, form := range forms(value) {
				secrets = append(secrets, secret{name, form})
			}
		}
	}
	slices.SortStableFunc(secrets, func(a, b secret) int { return cmp.Compare(len(b.text), len(a.text)) })
	var pairs []string
	for _, s := range secrets {
		pairs = append(pairs, s.text, "[the value of "+s.name+"]")
	}
	return strings.NewReplacer(pairs...).Replace(message)
}

func isSecret(name, value string) bool {
	switch {
	case len(value) < minSecret:
		return false
	case secretForm.MatchString(value), base64Key.MatchString(value) && value != strings.ToLower(value):
		return true
	case fileName.MatchString(name):
		return !path.MatchString(value)
	default:
		return secretName.MatchString(name)
	}
}

// forms are the ways in which a message may show a secret.
func forms(value string) []string {
	quoted := strconv.Quote(value)
	all := []string{value, quoted[1 : len(quoted)-1], url.QueryEscape(value), url.PathEscape(value)}
	for _, field := range secretField.FindAllStringSubmatch(strings.ReplaceAll(value, `\n`, "\n"), -1) {
		for _, p := range piece.FindAllString(cmp.Or(field[1:]...), -1) {
			if len(p) >= minPiece {
				all = append(all, p)
			}
		}
	}
	return all
}

// Writer passes each write through [Secrets]. It suits a log, which writes a record at a time.
func Writer(w io.Writer) io.Writer { return writer{w} }

type writer struct{ io.Writer }

func (w writer) Write(p []byte) (int, error) {
	if _, err := io.WriteString(w.Writer, Secrets(string(p))); err != nil {
		return 0, err
	}
	return len(p), nil
}
