//go:build !linux

package lanes

func adviseHugePages([]Line) {}
