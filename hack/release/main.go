// Command release builds what users install: the container image, and archives of the dustmap
// command. It needs the Go toolchain alone, and the same source always gives the same bytes.
// Run it through make image and make dist.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
)

const module = "github.com/dustmap-operator/dustmap"

// release says what to build.
type release struct {
	root, out, version string
	platforms          []platform
	buildFlags         []string
}

type platform struct{ os, arch string }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Args[1:])
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string) error {
	var r release
	flags := flag.NewFlagSet("release", flag.ExitOnError)
	flags.StringVar(&r.root, "root", ".", "the checkout")
	flags.StringVar(&r.out, "out", "dist", "the folder to write to")
	flags.StringVar(&r.version, "version", "devel", "what dustmap version prints")
	platforms := flags.String("platforms", "", "OS/ARCH pairs, separated by spaces")
	buildFlags := flags.String("build-flags", "", "more flags for go build")
	if err := flags.Parse(args); err != nil {
		return err
	}
	r.buildFlags = strings.Fields(*buildFlags)
	for pair := range strings.FieldsSeq(*platforms) {
		system, arch, _ := strings.Cut(pair, "/")
		if system == "" || arch == "" {
			return fmt.Errorf("write the platform %q as OS/ARCH, such as linux/arm64", pair)
		}
		r.platforms = append(r.platforms, platform{system, arch})
	}
	switch {
	case len(r.platforms) == 0:
		return errors.New("name at least one platform, such as linux/arm64")
	case flags.NArg() == 2 && flags.Arg(0) == "image":
		return r.image(ctx, flags.Arg(1))
	case flags.NArg() == 1 && flags.Arg(0) == "archives":
		return r.archives(ctx)
	}
	return errors.New("usage: release [flags] image NAME | archives")
}

// compile returns a command of cmd/, linked statically.
func (r *release) compile(ctx context.Context, command string, p platform) ([]byte, error) {
	fmt.Fprintf(os.Stderr, "Compiling %s for %s/%s\n", command, p.os, p.arch)
	dir, err := os.MkdirTemp("", "dustmap-release-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()

	binary := filepath.Join(dir, command)
	args := append([]string{"build", "-o", binary, "-ldflags=-s -w -X " + module + "/internal/base/version.release=" + r.version}, r.buildFlags...)
	cmd := exec.CommandContext(ctx, "go", append(args, "./cmd/"+command)...)
	cmd.Dir, cmd.Stderr = r.root, os.Stderr
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+p.os, "GOARCH="+p.arch)
	if err := cmd.Run(); err != nil {
		return nil, fmt.Errorf("compiling %s for %s/%s: %w", command, p.os, p.arch, err)
	}
	return os.ReadFile(binary)
}

// write puts a file in the output folder.
func (r *release) write(name string, content []byte) error {
	path := filepath.Join(r.out, name)
	if err := errors.Join(os.MkdirAll(r.out, 0o755), os.WriteFile(path, content, 0o644)); err != nil {
		return err
	}
	fmt.Println("Wrote", path)
	return nil
}
