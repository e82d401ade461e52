// Package version tells which dustmap is running.
package version

import "runtime/debug"

// release is set by the linker for a release.
var release string

// String is the release, else the version that the Go toolchain recorded, else "devel".
func String() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
