package protocol

import (
	"fmt"
	"net/url"
	"path"
	"strings"
)

// ScratchPath is a trainer's folder for temporary files.
const ScratchPath = "/var/tmp"

// Folder is the path in a trainer's pod that a path or file URL names. For other URLs it is empty.
func Folder(location string) string {
	if u, err := url.Parse(location); err == nil && u.Scheme == "file" {
		location = u.Path
	} else if location == "" || strings.Contains(location, "://") {
		return ""
	}
	return path.Join("/", location)
}

// Within reports whether a path from [Folder] is at or under another.
func Within(folder, parent string) bool {
	return strings.HasPrefix(folder+"/", path.Clean(parent)+"/")
}

// CheckLasting refuses storage that a trainer could write to, and that would go with its pod.
func CheckLasting(storageURL string) error {
	for _, fleeting := range []string{ScratchPath, "/dev"} {
		if Within(Folder(storageURL), fleeting) {
			return fmt.Errorf("spec.storage.url lies in %s, which goes with the pod; give a bucket, or a folder in one of spec.pods.claims", fleeting)
		}
	}
	return nil
}
