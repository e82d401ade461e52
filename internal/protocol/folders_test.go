package protocol

import "testing"

func TestStorageThatGoesWithThePodIsRefused(t *testing.T) {
	for url, lasting := range map[string]bool{
		"/var/tmp":                     false,
		"var/tmp/maps":                 false,
		"file:///var/tmp/maps":         false,
		"file://localhost/var/%74mp/a": false,
		"/maps/../var//tmp/a":          false,
		"/dev/shm/maps":                false,
		"/var/tmp/../../maps":          true,
		"/var/tmpmaps":                 true,
		"s3://maps/var/tmp":            true,
	} {
		if err := CheckLasting(url); (err == nil) != lasting {
			t.Errorf("%s gives %v", url, err)
		}
	}
}
