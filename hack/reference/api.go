package main

import (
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
		fmt.Fprintf(page, "\n`apiVersion: %s/%s`, `kind: DustMap`. It has a [spec](#spec) and a [status](#status).\n\n%s\n",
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

// section writes the table of an object's fields, and then the sections of those that are objects.
func (w *apiWriter) section(path string, object *schema) {
	fmt.Fprintf(w, "\n## %s\n%s", path, tableHead("Field", "Type", "Meaning", "Rules"))
	var inner []string
	for _, name := range slices.Sorted(maps.Keys(object.Properties)) {
		field, label := object.Properties[name], code(name)
		if fields := field.element().Properties; fields != nil {
			key, _ := json.Marshal(fields) // it came from JSON
			if w.sections[string(key)] == "" {
				w.sections[string(key)] = path + "." + name
				inner = append(inner, name)
			}
			label = fmt.Sprintf("[%s](#%s)", label, strings.ToLower(strings.ReplaceAll(w.sections[string(key)], ".", "")))
		}
		rules := field.rules()
		if slices.Contains(object.Required, name) {
			rules = slices.Insert(rules, 0, "required")
		}
		w.WriteString(row(label, field.kind(), prose(field.Description), strings.Join(rules, "; ")))
	}
	for _, name := range inner {
		w.section(path+"."+name, object.Properties[name].element())
	}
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
	bound("at least %s items", s.MinItems)
	bound("at most %s items", s.MaxItems)
	bound("at most %s characters", s.MaxLength)
	if s.Default != nil {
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
