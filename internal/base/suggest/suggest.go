// Package suggest finds the name that a misspelt one was meant to be.
package suggest

import "strings"

// Nearest returns the name that is fewest slips of the hand from word, or "" if none is near.
func Nearest(word string, names []string) string {
	word = strings.ToLower(word)
	nearest, fewest := "", min(len(word)/3, 3)+1
	for _, name := range names {
		if max(len(name)-len(word), len(word)-len(name)) >= fewest {
			continue
		}
		if n := slips(word, strings.ToLower(name)); n < fewest {
			nearest, fewest = name, n
		}
	}
	return nearest
}

// slips counts the insertions, deletions, changes and swaps of neighbours that turn a into b.
func slips(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			switch {
			case i == 0 || j == 0:
				d[i][j] = i + j
			case a[i-1] == b[j-1]:
				d[i][j] = d[i-1][j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]:
				d[i][j] = 1 + min(d[i-2][j-2], d[i-1][j], d[i][j-1])
			default:
				d[i][j] = 1 + min(d[i-1][j-1], d[i-1][j], d[i][j-1])
			}
		}
	}
	return d[len(a)][len(b)]
}
