package server

import (
	"context"
	_ "embed"
	"sync"

	"github.com/spf13/pflag"
	"sigs.k8s.io/yaml"

	"github.com/dustmap-operator/dustmap/internal/base/version"
	"github.com/dustmap-operator/dustmap/internal/cli/options"
)

// apiOutline is the OpenAPI description, but for the parameters that are flags of dustmap query.
//
//go:embed openapi.yaml
var apiOutline []byte

type object = map[string]any

// apiDescriber returns the answer that describes the endpoints, which it works out once.
func apiDescriber(endpoints []endpoint) func(context.Context, *call) (reply, error) {
	describe := sync.OnceValues(func() (reply, error) {
		var api struct {
			OpenAPI    string                       `json:"openapi"`
			Info       object                       `json:"info"`
			Servers    []object                     `json:"servers"`
			Paths      map[string]map[string]object `json:"paths"`
			Components object                       `json:"components"`
		}
		if err := yaml.UnmarshalStrict(apiOutline, &api); err != nil {
			return reply{}, err
		}
		api.Info["version"] = version.String()
		for _, e := range endpoints {
			for _, operation := range api.Paths[e.path] {
				if _, own := operation["parameters"]; !own && e.parameters != nil {
					operation["parameters"] = describeFlags(e.parameters)
				}
			}
		}
		return jsonReply(api)
	})
	return func(context.Context, *call) (reply, error) { return describe() }
}

func describeFlags(names []string) (parameters []object) {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	new(options.Query).Register(flags)
	for _, name := range names {
		flag := flags.Lookup(name)
		_, usage := pflag.UnquoteUsage(flag)
		usage, _ = asParameters(usage)
		parameters = append(parameters, object{"name": name, "in": "query", "description": usage, "schema": schemaOf(flag)})
	}
	return parameters
}

func schemaOf(flag *pflag.Flag) object {
	switch flag.Value.Type() {
	case "float64":
		return object{"type": "number"}
	case "int", "uint64":
		return object{"type": "integer", "minimum": 0}
	case "bool":
		return object{"type": "boolean"}
	case "stringSlice", "stringToString":
		return object{"type": "array", "items": object{"type": "string"}}
	case "string":
		if flag.DefValue != "" {
			return object{"type": "string", "default": flag.DefValue}
		}
	}
	return object{"type": "string"}
}
