// Command dist builds the release archives into a folder:
//
//	go run ./internal/dist [-targets linux/amd64,windows/arm64] [-version NAME] DIR
//
// The same source, version and Go release give the same bytes.
package main

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// target is a system and a processor, as Go names them.
type target struct{ os, arch string }

func (t target) String() string { return t.os + "/" + t.arch }

var allTargets = []target{
	{"darwin", "amd64"}, {"darwin", "arm64"},
	{"linux", "amd64"}, {"linux", "arm64"},
	{"windows", "amd64"}, {"windows", "arm64"},
}

// release is what all archives of one run share.
type release struct {
	root    string // the checkout
	version string
}

func main() {
	err := run(os.Args[1:], os.Stdout)
	if err != nil {
		fmt.Fprintln(os.Stderr, "dist:", err)
		os.Exit(1)
	}
}

func run(args []string, progress io.Writer) error {
	flags := flag.NewFlagSet("go run ./internal/dist", flag.ExitOnError)
	list := flags.String("targets", "", "build only for this `LIST`, such as linux/amd64,windows/arm64")
	version := flags.String("version", "", "call the release `NAME` (default: what git describe says)")
	_ = flags.Parse(args) // it exits on a mistake
	if flags.NArg() != 1 {
		return errors.New("name one folder for the archives, after any flags: go run ./internal/dist DIR")
	}
	targets, err := parseTargets(*list)
	if err != nil {
		return err
	}
	r, err := newRelease(*version)
	if err != nil {
		return err
	}
	return r.write(flags.Arg(0), targets, progress)
}

func parseTargets(list string) ([]target, error) {
	if list == "" {
		return allTargets, nil
	}
	var targets []target
	for word := range strings.SplitSeq(list, ",") {
		system, arch, _ := strings.Cut(word, "/")
		t := target{system, arch}
		if !slices.Contains(allTargets, t) {
			return nil, fmt.Errorf("-targets: there is no %q; choose from %v", word, allTargets)
		}
		if !slices.Contains(targets, t) {
			targets = append(targets, t)
		}
	}
	return targets, nil
}

// plainVersion fits in a file's name, and in a flag of the linker.
var plainVersion = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._+-]*$`)

func newRelease(version string) (release, error) {
	root, err := output(goCommand("", "list", "-m", "-f", "{{.Dir}}"))
	if err != nil {
		return release{}, err
	}
	if version == "" {
		version, err = output(command(root, "git", "describe", "--tags", "--always", "--dirty", "--abbrev=12"))
	}
	if err != nil {
		return release{}, fmt.Errorf("%w; outside a clone, give -version", err)
	}
	if !plainVersion.MatchString(version) {
		return release{}, fmt.Errorf("%q cannot be a version; give -version with letters, digits and ._+-", version)
	}
	return release{root: root, version: version}, nil
}

// write makes an archive for each target, and SHA256SUMS for them.
func (r release) write(dir string, targets []target, progress io.Writer) error {
	err := os.MkdirAll(dir, 0o755)
	if err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, t := range targets {
		name, data, err := r.archive(t)
		if err != nil {
			return fmt.Errorf("%s: %w", t, err)
		}
		path := filepath.Join(dir, name)
		err = os.WriteFile(path, data, 0o644)
		if err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(data), name)
		fmt.Fprintf(progress, "%s (%.1f MB)\n", path, float64(len(data))/1e6)
	}
	return os.WriteFile(filepath.Join(dir, "SHA256SUMS"), sums.Bytes(), 0o644)
}

func (r release) archive(t target) (name string, data []byte, err error) {
	entries, err := r.contents(t)
	if err != nil {
		return "", nil, err
	}
	folder := fmt.Sprintf("wifistack-%s-%s-%s", r.version, t.os, t.arch)
	if t.os == "windows" {
		data, err = packZip(folder, entries)
		return folder + ".zip", data, err
	}
	data, err = packTar(folder, entries)
	return folder + ".tar.gz", data, err
}
