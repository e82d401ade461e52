//go:build !unix

package watchdog

import "time"

var start = time.Now()

// cpuTime takes the process for busy. Trainers' pods run Linux.
func cpuTime() time.Duration { return time.Since(start) }
