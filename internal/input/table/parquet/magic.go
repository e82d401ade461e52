// Package parquet reads Apache Parquet. The build tag lite leaves the reader out, since its library
// is slow to compile.
package parquet

import "bytes"

const magic = "PAR1"

// Matches tells whether head is the start of a Parquet file.
func Matches(head []byte) bool {
	// Text has no zero bytes, so a first column called PAR1 does not pass.
	return bytes.HasPrefix(head, []byte(magic)) && bytes.IndexByte(head, 0) >= 0
}
