//go:build !amd64 || noasm

package linalg

func (machine) multiplyStrip(s *strip) { multiplyPlain(s) }

func (machine) sum(c *combination) { combinePlain(c) }

func (machine) copyCorner([]float64, int, *view) (rows, cols int) { return 0, 0 }
