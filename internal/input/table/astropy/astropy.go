// Package astropy reads the YAML with which astropy describes a table, in ECSV, Parquet and FITS.
package astropy

import (
	"fmt"
	"iter"

	"go.yaml.in/yaml/v3"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// Description is what astropy says of a table.
type Description struct {
	Delimiter string
	Datatype  []struct {
		Name, Unit, Datatype string
		Meta                 yaml.Node
	}
	Meta yaml.Node
}

// Parse reads a description.
func Parse(text string) (*Description, error) {
	var d Description
	return &d, yaml.Unmarshal([]byte(text), &d)
}

// Columns lists the columns that are described. The parts of a SkyCoord have its frame.
func (d *Description) Columns() []table.Column {
	frames := map[string]string{}
	for name, object := range entries(lookUp(&d.Meta, "__serialized_columns__")) {
		if frame := frameOf(object); frame != "" {
			for part := range entries(object) {
				frames[name+"."+part] = frame
			}
		}
	}
	columns := make([]table.Column, len(d.Datatype))
	for i, c := range d.Datatype {
		columns[i] = table.Column{Name: c.Name, Unit: c.Unit, UCD: lookUp(&c.Meta, "ucd").Value, Frame: frames[c.Name]}
	}
	return columns
}

// frameOf names the frame of a SkyCoord, with its equinox as a Julian year. It is empty for other objects.
func frameOf(object *yaml.Node) string {
	frame := lookUp(object, "frame").Value
	var day, fraction float64
	equinox := lookUp(object, "equinox")
	if frame == "" || lookUp(equinox, "jd1").Decode(&day) != nil || lookUp(equinox, "jd2").Decode(&fraction) != nil || day == 0 {
		return frame
	}
	return fmt.Sprintf("%s J%.7f", frame, 2000+(day+fraction-2451545)/365.25)
}

// entries goes through a mapping, or through an ordered one, which is a list of mappings.
func entries(node *yaml.Node) iter.Seq2[string, *yaml.Node] {
	mappings := []*yaml.Node{node}
	if node.Kind == yaml.SequenceNode {
		mappings = node.Content
	}
	return func(yield func(string, *yaml.Node) bool) {
		for _, mapping := range mappings {
			for i := 1; mapping.Kind == yaml.MappingNode && i < len(mapping.Content); i += 2 {
				value := mapping.Content[i]
				if value.Alias != nil {
					value = value.Alias
				}
				if !yield(mapping.Content[i-1].Value, value) {
					return
				}
			}
		}
	}
}

// lookUp returns an empty node for a key that is absent.
func lookUp(mapping *yaml.Node, key string) *yaml.Node {
	for name, value := range entries(mapping) {
		if name == key {
			return value
		}
	}
	return &yaml.Node{}
}
