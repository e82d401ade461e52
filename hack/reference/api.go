package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"sigs.k8s.io/yaml"
)

// schema is the part of OpenAPI that the page shows.
type schema struct {
	Type, Description, Format   string
	Properties                  map[string]*schema
	Items, AdditionalProperties *schema
	Required, Enum              []string
	Default                     json.RawMessage

	Minimum, Maximum                   json.Number
	ExclusiveMinimum, ExclusiveMaximum bool
	MinItems, MaxItems, MaxLength      json.Number

	Quantity bool `json:"x-kubernetes-int-or-string"`
	Pattern  string
	Rules    []struct{ Message string } `json:"x-kubernetes-validations"`
}

func apiPage(crdYAML []byte) (string, error) {
	var crd struct {
		Spec struct {
			Group    string
			Versions []struct {
				Name   string
				Schema struct{ OpenAPIV3Schema schema }
			}
		}
	}
	if err := yaml.Unmarshal(crdYAML, &crd); err != nil {
		return "", err
	}
	page := &apiWriter{sections: map[string]string{}}
	page.WriteString("# The DustMap API\n")
	for _, version := range crd.Spec.Versions {
		root := version.Schema.OpenAPIV3Schema
		fmt.Fprintf(page, "\n`apiVersion: %s/%s`, `kind: DustMap`. It has a [spec](#spec) and a [status](#status). "+
			"Types with a capital are Kubernetes' own, but variables can come only from a value, a Secret or a ConfigMap.\n\n%s\n",
			crd.Spec.Group, version.Name, prose(root.Description))
		page.section("spec", root.Properties["spec"])
		page.section("status", root.Properties["status"])
	}
	return page.String(), nil
}

type apiWriter struct {
	strings.Builder
	// sections holds the path under which each set of fields is described, so that none is twice.
	sections map[string]string
}

// borrowed are the fields whose types Kubernetes' own reference describes.
var borrowed = map[string]string{
	"spec.pods.affinity":                  "Affinity",
	"spec.pods.tolerations":               "list of Toleration",
	"spec.pods.topologySpreadConstraints": "list of TopologySpreadConstraint",
	"spec.pods.env":                       "list of EnvVar",
	"spec.pods.envFrom":                   "list of EnvFromSource",
	"spec.pods.imagePullSecrets":          "list of LocalObjectReference",
	"status.conditions":                   "list of Condition",
}

// section writes the table of an object's fields, and then the sections of those that are objects.
func (w *apiWriter) section(path string, object *schema) {
	fmt.Fprintf(w, "\n## %s\n%s", path, tableHead("Field", "Type", "Meaning"))
	var inner []string
	for _, name := range slices.Sorted(maps.Keys(object.Properties)) {
		field, label, kind := object.Properties[name], code(name), borrowed[path+"."+name]
		if fields := field.element().Properties; fields != nil && kind == "" {
			key, _ := json.Marshal(fields) // it came from JSON
			if w.sections[string(key)] == "" {
				w.sections[string(key)] = path + "." + name
				inner = append(inner, name)
			}
			label = fmt.Sprintf("[%s](#%s)", label, strings.ToLower(strings.ReplaceAll(w.sections[string(key)], ".", "")))
		}
		meaning, rules := prose(withoutName(name, field.Description)), field.rules()
		if slices.Contains(object.Required, name) && strings.HasPrefix(path, "spec") {
			rules = slices.Insert(rules, 0, "required")
		}
		if len(rules) > 0 {
			meaning += " (" + strings.Join(rules, "; ") + ")"
		}
		w.WriteString(row(label, cmp.Or(kind, field.kind()), meaning))
	}
	for _, name := range inner {
		w.section(path+"."+name, object.Properties[name].element())
	}
}

// withoutName drops the "Name is" with which a Go comment starts, since the row has the name.
func withoutName(name, description string) string {
	first, rest, _ := strings.Cut(description, " ")
	if !strings.EqualFold(first, name) || rest == "" {
		return description
	}
	rest = strings.TrimPrefix(strings.TrimPrefix(rest, "is "), "are ")
	return strings.ToUpper(rest[:1]) + rest[1:]
}

// element is the item of a list, or else the schema itself.
func (s *schema) element() *schema {
	if s.Items != nil {
		return s.Items
	}
	return s
}

func (s *schema) kind() string {
	switch {
	case s.Items != nil:
		return "list of " + s.Items.kind()
	case s.AdditionalProperties != nil:
		return "map of " + s.AdditionalProperties.kind()
	case s.Quantity && s.Pattern == "":
		return "integer or string"
	case s.Quantity:
		return "quantity"
	case s.Format == "date-time":
		return "time"
	}
	return s.Type
}

func (s *schema) rules() []string {
	var rules []string
	if s.Enum != nil {
		rules = append(rules, "one of `"+strings.Join(s.Enum, "`, `")+"`")
	}
	bound := func(format string, limit json.Number) {
		if limit != "" {
			rules = append(rules, fmt.Sprintf(format, limit))
		}
	}
	bound(map[bool]string{false: "≥ %s", true: "> %s"}[s.ExclusiveMinimum], s.Minimum)
	bound(map[bool]string{false: "≤ %s", true: "< %s"}[s.ExclusiveMaximum], s.Maximum)
	bound("≥ %s items", s.MinItems)
	bound("≤ %s items", s.MaxItems)
	bound("≤ %s characters", s.MaxLength)
	if s.Default != nil && string(s.Default) != "{}" {
		rules = append(rules, "default "+code(string(s.Default)))
	}
	for _, rule := range s.Rules {
		rules = append(rules, prose(rule.Message))
	}
	if s.Items != nil {
		for _, rule := range s.Items.rules() {
			rules = append(rules, "each: "+rule)
		}
	}
	return rules
}
