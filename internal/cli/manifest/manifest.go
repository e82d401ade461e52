// Package manifest reads a DustMap from a YAML or JSON file, as strictly as the API server would,
// and finds the mistakes that would pass the API server.
package manifest

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/encoding/charmap"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/input/table"
)

const (
	kind    = "DustMap"
	maxSize = 4 << 20
)

// Load reads the one DustMap in a file, which may hold other objects too, and returns it defaulted
// and valid. The path "-" is standard input. Storage may be absent.
func Load(path string) (*v1alpha1.DustMap, error) {
	documents, err := findIn(path)
	if err != nil {
		return nil, err
	}
	dustMap, err := theOnly(documents)
	if err != nil {
		return nil, fault.Inputf("%s: %w", NameOf(path), err)
	}
	return dustMap, nil
}

func theOnly(documents []*yaml.Node) (*v1alpha1.DustMap, error) {
	if len(documents) > 1 {
		return nil, fmt.Errorf("there are DustMaps at lines %d and %d; keep one in each file", documents[0].Line, documents[1].Line)
	}
	dustMap, err := decode(documents[0])
	if err != nil {
		return nil, err
	}
	if errs := dustMap.Spec.Validate(); len(errs) > 0 {
		return nil, errs.ToAggregate()
	}
	return dustMap, nil
}

// LoadAll reads every DustMap in a file, defaulted but not validated. Beside an error, it returns
// those that could be read.
func LoadAll(path string) (dustMaps []*v1alpha1.DustMap, err error) {
	documents, err := findIn(path)
	for _, document := range documents {
		if dustMap, decodeErr := decode(document); decodeErr != nil {
			err = errors.Join(err, fault.Inputf("%s: %w", NameOf(path), decodeErr))
		} else {
			dustMaps = append(dustMaps, dustMap)
		}
	}
	return dustMaps, err
}

// NameOf is how messages name a path.
func NameOf(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// findIn returns the DustMaps of a file, of which there is at least one.
func findIn(path string) ([]*yaml.Node, error) {
	input := os.Stdin
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, fault.Inputf("cannot read the manifest: %w", err)
		}
		defer func() { _ = file.Close() }()
		input = file
	}
	documents, err := read(input)
	if err != nil {
		return nil, fault.Inputf("%s: %w", NameOf(path), err)
	}
	return documents, nil
}

func read(input io.Reader) ([]*yaml.Node, error) {
	content, err := io.ReadAll(io.LimitReader(input, maxSize+1))
	if err != nil {
		return nil, err
	}
	if len(content) > maxSize {
		return nil, fmt.Errorf("a manifest is at most %d MiB; to fit a catalog, leave out -f", maxSize>>20)
	}
	if content, err = toUTF8(content); err != nil {
		return nil, err
	}
	return findDustMaps(content)
}

func toUTF8(content []byte) ([]byte, error) {
	if wide := table.WideEncoding(content); wide != nil {
		return wide.NewDecoder().Bytes(content)
	}
	// Bytes that are not UTF-8 are taken to come from Windows.
	var text []byte
	for content = bytes.TrimPrefix(content, []byte("\ufeff")); len(content) > 0; {
		r, size := utf8.DecodeRune(content)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(content[0])
		}
		text, content = utf8.AppendRune(text, r), content[size:]
	}
	return text, nil
}

func findDustMaps(content []byte) ([]*yaml.Node, error) {
	var found []*yaml.Node
	var others []string
	for decoder := yaml.NewDecoder(bytes.NewReader(content)); ; {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, syntaxError(content, err)
		}
		for _, object := range objects(document.Content[0]) {
			if k := lookUp(object, "kind"); k != nil && strings.EqualFold(k.Value, kind) {
				found = append(found, object)
			} else if k != nil && len(others) < mostProblems {
				others = append(others, k.Value)
			}
		}
	}
	switch {
	case len(found) == 0 && len(others) > 0:
		return nil, fmt.Errorf("no object has kind: %s; the kinds are %.40q", kind, others)
	case len(found) == 0:
		return nil, fmt.Errorf("no object has kind: %s; to fit a catalog, leave out -f", kind)
	}
	return found, nil
}

func syntaxError(content []byte, err error) error {
	switch {
	case bytes.Contains(content, []byte("\n\t")):
		return fmt.Errorf("%w; indent with spaces, not tabs", err)
	case bytes.Contains(content, []byte("\u00a0")):
		return fmt.Errorf("%w; replace the no-break spaces with plain ones", err)
	}
	return err
}

// objects lists a document, or its items if it is a list such as kubectl prints.
func objects(document *yaml.Node) []*yaml.Node {
	if items := lookUp(document, "items"); items != nil && items.Kind == yaml.SequenceNode {
		return items.Content
	}
	return []*yaml.Node{document}
}

// lookUp finds a key in any case, so that a slip in it is reported as such.
func lookUp(mapping *yaml.Node, key string) *yaml.Node {
	for i := 0; mapping.Kind == yaml.MappingNode && i < len(mapping.Content); i += 2 {
		if strings.EqualFold(mapping.Content[i].Value, key) {
			return mapping.Content[i+1]
		}
	}
	return nil
}

func decode(document *yaml.Node) (*v1alpha1.DustMap, error) {
	// The library's own decoding refuses repeated keys, and aliases that loop or multiply.
	if err := document.Decode(new(any)); err != nil {
		return nil, err
	}
	var c checker
	value := c.value(document, reflect.TypeFor[v1alpha1.DustMap](), "")
	if len(c.problems) > 0 {
		return nil, errors.New(strings.Join(c.problems, "; "))
	}
	encoded, err := json.Marshal(value)
	if err != nil {
		return nil, err
	}
	dustMap := new(v1alpha1.DustMap)
	if err := json.Unmarshal(encoded, dustMap); err != nil {
		return nil, err
	}
	if want := v1alpha1.GroupVersion.String(); dustMap.APIVersion != want {
		return nil, fmt.Errorf("apiVersion is %q; set it to %s", dustMap.APIVersion, want)
	}
	dustMap.Kind = kind
	dustMap.Spec.Default()
	return dustMap, nil
}
