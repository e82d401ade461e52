package options

import (
	"context"
	"log/slog"
	"regexp"
	"strings"
)

// The packages below give their advice in the fields of a manifest, which is how it is stored and
// how the operator shows it. Someone who typed flags is told the flags.

// flagOfField has the flag of each field that has one.
var flagOfField = map[string]string{
	"catalog.format": "--format", "catalog.table": "--table", "catalog.columns": "--column", "catalog.units": "--unit",
	"catalog.distanceUnit": "--distance-unit", "catalog.frame": "--frame", "catalog.parallaxZeroPoint": "--parallax-zero-point",
	"catalog.reddeningFactor": "--reddening-factor", "catalog.cuts": "--cut", "catalog.band": "--band",
	"kernel.type": "--kernel", "kernel.lengthScale": "--length-scale", "kernel.variance": "--variance", "kernel.learn": "--learn",
	"kernel.stretch": "--stretch", "grid.min": "--min", "grid.max": "--max", "grid.points": "--points", "grid.resolution": "--resolution",
	"noise.likelihood": "--likelihood", "noise.scatter": "--scatter", "noise.distanceErrors": "--distance-errors",
	"training.solver": "--solver", "test.stars": "--test-stars",
}

// mention matches a field, or else what may only look like one: a quoted name, or part of a path.
var mention = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|(?:spec\.)?([\w/-]+\.\w+)(?:\.(\w+))?(?: to ("[^"]*"|\w+))?`)

// AsFlags rewrites the fields in a message as flags.
func AsFlags(message string) string {
	return mention.ReplaceAllStringFunc(message, func(text string) string {
		parts := mention.FindStringSubmatch(text)
		flag, role, value := flagOfField[parts[1]], parts[2], parts[3]
		placeholder := map[string]string{"--column": "NAME", "--unit": "UNIT"}[flag]
		switch {
		case flag == "", role != "" && placeholder == "":
			return text
		case role == "":
			return flag + text[strings.Index(text, parts[1])+len(parts[1]):]
		case strings.HasPrefix(value, `"`), value != "" && flag == "--unit":
			return flag + " " + role + "=" + shellWord(strings.Trim(value, `"`))
		case role == "cartesian" && flag == "--column":
			placeholder = "X:Y:Z"
		}
		if value != "" { // it is the start of a phrase, such as "to one of them"
			placeholder += " to " + value
		}
		return flag + " " + role + "=" + placeholder
	})
}

var plainWord = regexp.MustCompile(`^[\w.+-]+$`)

func shellWord(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + text + "'"
}

// AllAsFlags is [AsFlags] for each message.
func AllAsFlags(messages []string) (rewritten []string) {
	for _, message := range messages {
		rewritten = append(rewritten, AsFlags(message))
	}
	return rewritten
}

// flagError is an error whose advice is in flags.
type flagError struct{ error }

func (e flagError) Error() string { return AsFlags(e.error.Error()) }
func (e flagError) Unwrap() error { return e.error }

// AdviseFlags returns err with its advice in flags.
func AdviseFlags(err error) error {
	if err == nil {
		return nil
	}
	return flagError{err}
}

// LogAsFlags returns a log whose advice is in flags.
func LogAsFlags(log *slog.Logger) *slog.Logger { return slog.New(flagAdvisor{log.Handler()}) }

type flagAdvisor struct{ slog.Handler }

func (a flagAdvisor) Handle(ctx context.Context, record slog.Record) error {
	record.Message = AsFlags(record.Message)
	return a.Handler.Handle(ctx, record)
}
