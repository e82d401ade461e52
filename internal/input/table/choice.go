package table

import (
	"errors"
	"strings"
)

// Choice picks one of the tables in a file. The zero Choice picks the first.
type Choice struct {
	// Number counts the tables from 1.
	Number int
	// Name is matched in any letter case. VizieR's J/A+A/640/A1/members also answers to members.
	Name string
}

// Picks tells whether the choice is the table of that number and name.
func (c Choice) Picks(number int, name string) bool {
	if c.Name == "" {
		return number == max(c.Number, 1)
	}
	return strings.EqualFold(name, c.Name) || strings.EqualFold(name[strings.LastIndexByte(name, '/')+1:], c.Name)
}

// ErrNoSuchTable is for a choice that picks none of a file's tables.
var ErrNoSuchTable = errors.New("the file does not have the table that catalog.table asks for")
