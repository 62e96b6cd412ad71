package main

import (
	"bytes"
	"debug/buildinfo"
	"fmt"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
)

// entry is a file in an archive.
type entry struct {
	name string
	mode fs.FileMode
	data []byte
}

// shipped are the files of the checkout that go with the program. They keep their places, for the links between them.
var shipped = []string{"README.md", "LICENSE", "internal/regdb/LICENSE", "docs", "scenarios"}

// shippedKinds are what is taken from a folder. That leaves out its tests, and a capture or key that lies about.
var shippedKinds = []string{".md", ".png", ".yaml", ".json", ".sh"}

func (r release) contents(t target) ([]entry, error) {
	program, err := r.build(t)
	if err != nil {
		return nil, err
	}
	own, err := r.ownFiles()
	if err != nil {
		return nil, err
	}
	licences, err := r.licences(program.data)
	if err != nil {
		return nil, err
	}
	return slices.Concat([]entry{program}, own, licences), nil
}

func (r release) ownFiles() (entries []entry, err error) {
	checkout := os.DirFS(r.root)
	take := func(name string, file fs.DirEntry, err error) error {
		if err != nil || file.IsDir() {
			return err
		}
		if !slices.Contains(shipped, name) && !slices.Contains(shippedKinds, path.Ext(name)) {
			return nil
		}
		data, err := fs.ReadFile(checkout, name)
		entries = append(entries, entry{name: name, mode: modeOf(name), data: data})
		return err
	}
	for _, name := range shipped {
		err = fs.WalkDir(checkout, name, take)
		if err != nil {
			return nil, fmt.Errorf("%w; run this in a whole checkout of wifistack", err)
		}
	}
	return entries, nil
}

// modeOf goes by the name, since a checkout on Windows has no modes.
func modeOf(name string) fs.FileMode {
	if path.Ext(name) == ".sh" {
		return 0o755
	}
	return 0o644
}

// licences returns those of Go, and of each module that is linked into a program.
func (r release) licences(program []byte) ([]entry, error) {
	info, err := buildinfo.Read(bytes.NewReader(program))
	if err != nil {
		return nil, err
	}
	entries, err := r.licencesOf("go", "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	for _, module := range info.Deps {
		more, err := r.licencesOf(module.Path, "list", "-m", "-f", "{{.Dir}}", module.Path)
		if err != nil {
			return nil, err
		}
		entries = append(entries, more...)
	}
	return entries, nil
}

var licenceFile = regexp.MustCompile(`(?i)^(LICEN[CS]E|COPYING|NOTICE|PATENTS)([.-](md|txt|MIT|APACHE))?$`)

// licencesOf takes the licences at the top of the folder that a go command prints.
func (r release) licencesOf(owner string, findFolder ...string) (entries []entry, err error) {
	dir, err := output(goCommand(r.root, findFolder...))
	if err != nil {
		return nil, err
	}
	folder := os.DirFS(dir)
	files, err := fs.ReadDir(folder, ".")
	if err != nil {
		return nil, err
	}
	for _, file := range files {
		if !licenceFile.MatchString(file.Name()) {
			continue
		}
		data, err := fs.ReadFile(folder, file.Name())
		if err != nil {
			return nil, err
		}
		entries = append(entries, entry{name: path.Join("licenses", owner, file.Name()), mode: 0o644, data: data})
	}
	if len(entries) == 0 {
		return nil, fmt.Errorf("%s has no licence in %s, and cannot be passed on without one", owner, dir)
	}
	return entries, nil
}
