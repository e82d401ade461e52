package manifest

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/dustmap-operator/dustmap/internal/base/suggest"
)

const mostProblems = 10

// checker converts YAML to the values of JSON, led by the Go type that they are meant for. Knowing
// the type, it can name the line of each mistake, and takes y for a column's name and not for true.
type checker struct{ problems []string }

func (c *checker) problem(node *yaml.Node, format string, args ...any) {
	if len(c.problems) < mostProblems {
		c.problems = append(c.problems, fmt.Sprintf("line %d: ", node.Line)+fmt.Sprintf(format, args...))
	}
}

func (c *checker) value(node *yaml.Node, t reflect.Type, path string) any {
	switch {
	case node.Kind == yaml.AliasNode:
		return c.value(node.Alias, t, path)
	case node.Tag == "!!null", path == "status": // as on creation in a cluster, status is ignored
		return nil
	case t.Kind() == reflect.Pointer:
		return c.value(node, t.Elem(), path)
	case t == reflect.TypeFor[metav1.Duration]():
		if _, err := time.ParseDuration(node.Value); err != nil {
			c.mismatch(node, path, "a duration such as 90m or 12h")
		}
		return node.Value
	case reflect.PointerTo(t).Implements(reflect.TypeFor[json.Unmarshaler]()):
		return decoded[any](c, node, path, "a value") // such as a quantity or a time, which checks itself
	}
	switch t.Kind() {
	case reflect.Struct, reflect.Map:
		object := map[string]any{}
		c.addFields(object, node, t, path)
		return object
	case reflect.Slice:
		return c.list(node, t.Elem(), path)
	case reflect.String:
		return decoded[string](c, node, path, "text")
	case reflect.Bool:
		return decoded[bool](c, node, path, "true or false")
	default:
		return c.number(node, t, path)
	}
}

func decoded[T any](c *checker, node *yaml.Node, path, want string) (value T) {
	if node.Decode(&value) != nil {
		c.mismatch(node, path, want)
	}
	return value
}

func (c *checker) mismatch(node *yaml.Node, path, want string) {
	got := fmt.Sprintf("%.40q", node.Value)
	switch {
	case node.Kind == yaml.SequenceNode:
		got = "a list"
	case node.Kind == yaml.MappingNode:
		got = "a set of fields"
	case node.Style&(yaml.SingleQuotedStyle|yaml.DoubleQuotedStyle) != 0:
		got += " in quotes"
	}
	c.problem(node, "%s must be %s, not %s", path, want, got)
}

func (c *checker) number(node *yaml.Node, t reflect.Type, path string) any {
	var number float64
	if node.Decode(&number) != nil || math.IsNaN(number) || math.IsInf(number, 0) {
		c.mismatch(node, path, "a number such as 1500 or 0.25")
		return nil
	}
	if reflect.Zero(t).CanFloat() {
		return number
	}
	var whole int64
	if number != math.Trunc(number) || node.Decode(&whole) != nil || (reflect.Zero(t).CanInt() && t.OverflowInt(whole)) {
		c.mismatch(node, path, fmt.Sprintf("a whole number of at most %d bits", t.Bits()))
	}
	return whole
}

func (c *checker) list(node *yaml.Node, element reflect.Type, path string) []any {
	if node.Kind != yaml.SequenceNode {
		c.mismatch(node, path, "a list such as [a, b]")
		return nil
	}
	list := make([]any, len(node.Content))
	for i, item := range node.Content {
		at := fmt.Sprintf("%s[%d]", path, i)
		if item.Tag == "!!null" {
			c.problem(item, "%s is empty; give it a value", at)
		}
		list[i] = c.value(item, element, at)
	}
	return list
}

// addFields adds the fields of a mapping to object, except those that it has already.
func (c *checker) addFields(object map[string]any, node *yaml.Node, t reflect.Type, path string) {
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	if node.Kind != yaml.MappingNode {
		c.mismatch(node, path, "a set of fields")
		return
	}
	var merged []*yaml.Node
	for pair := range slices.Chunk(node.Content, 2) {
		key, value := pair[0], pair[1]
		at := strings.TrimPrefix(path+"."+key.Value, ".")
		_, repeated := object[key.Value]
		switch field := fieldType(t, key.Value); {
		case key.Tag == "!!merge" && value.Kind == yaml.SequenceNode:
			merged = append(merged, value.Content...)
		case key.Tag == "!!merge":
			merged = append(merged, value)
		case field == nil:
			c.problem(key, "unknown field %.80q; %s", at, advice(key.Value, t))
		case !repeated:
			object[key.Value] = c.value(value, field, at)
		}
	}
	for _, mapping := range merged {
		c.addFields(object, mapping, t, path)
	}
}

func fieldType(t reflect.Type, name string) reflect.Type {
	if t.Kind() == reflect.Map {
		return t.Elem()
	}
	return fields(t)[name]
}

// fields has the types of a struct's fields, by their names in JSON.
func fields(t reflect.Type) map[string]reflect.Type {
	byName := map[string]reflect.Type{}
	for field := range t.Fields() {
		if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name != "" {
			byName[name] = field.Type
		} else if field.Anonymous {
			maps.Copy(byName, fields(field.Type))
		}
	}
	return byName
}

// advice says what an unknown field of a struct may have been meant to be.
func advice(name string, t reflect.Type) string {
	names := slices.Sorted(maps.Keys(fields(t)))
	if nearest := suggest.Nearest(name, names); nearest != "" {
		return fmt.Sprintf("did you mean %q?", nearest)
	}
	for _, parent := range names {
		child := fields(t)[parent]
		if child.Kind() == reflect.Pointer {
			child = child.Elem()
		}
		if child.Kind() == reflect.Struct && parent != "status" && fields(child)[name] != nil {
			return fmt.Sprintf("it belongs under %q", parent)
		}
	}
	return "the fields there are " + strings.Join(names, ", ")
}
