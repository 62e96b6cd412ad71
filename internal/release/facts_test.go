//go:build linux && !portable

package release

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// facts are what was observed of a product, each as a line of text.
type facts map[string]bool

func (f facts) add(format string, args ...any) { f[fmt.Sprintf(format, args...)] = true }

func (f facts) sorted() []string { return slices.Sorted(maps.Keys(f)) }

func (f facts) text() string { return strings.Join(f.sorted(), "\n") + "\n" }

// without returns the facts that others lacks.
func (f facts) without(others facts) []string {
	return slices.DeleteFunc(f.sorted(), func(fact string) bool { return others[fact] })
}

// addValue adds a fact for each plain value within v, so that a new field is only a new fact.
func (f facts) addValue(name string, v reflect.Value) {
	switch kind := v.Kind(); {
	case (kind == reflect.Pointer || kind == reflect.Interface) && v.IsNil():
		f.add("%s = nil", name)
	case kind == reflect.Pointer:
		f.addValue(name, v.Elem())
	case kind == reflect.Interface:
		f.add("%s is a %s", name, v.Elem().Type().Name())
		f.addValue(name, v.Elem())
	case kind == reflect.Struct:
		for field, value := range v.Fields() {
			if field.IsExported() {
				f.addValue(name+"."+field.Name, value)
			}
		}
	case kind == reflect.Slice || kind == reflect.Array:
		f.addList(name, v)
	case kind == reflect.String:
		f.add("%s = %q", name, v.String())
	case v.CanInt():
		f.add("%s = %d", name, v.Int())
	case v.CanUint():
		f.add("%s = %d", name, v.Uint())
	default:
		f.add("%s = %v", name, v)
	}
}

func (f facts) addList(name string, list reflect.Value) {
	if list.Type().Elem().Kind() == reflect.Uint8 {
		var octets []byte
		for _, octet := range list.Seq2() {
			octets = append(octets, byte(octet.Uint()))
		}
		f.add("%s = 0x%x", name, octets)
		return
	}
	f.add("%s has %d", name, list.Len())
	for i := range list.Len() {
		f.addValue(fmt.Sprintf("%s[%d]", name, i), list.Index(i))
	}
}

// release is the folder of a recorded release.
type release string

func (r release) name() string { return filepath.Base(string(r)) }

func (r release) path(name string) string { return filepath.Join(string(r), name) }

func releases(t *testing.T) (all []release) {
	folders, err := filepath.Glob("testdata/releases/*")
	require.NoError(t, err)
	require.NotEmpty(t, folders, "no release is recorded")
	for _, folder := range folders {
		all = append(all, release(folder))
	}
	return all
}

// firstRelease is the one whose files the deliberate breaks are made for.
const firstRelease release = "testdata/releases/949fb77"

// promise is a file of facts in each release.
type promise struct {
	file string
	// remedy tells someone who has lost one of them what to do.
	remedy string
}

// check returns an error that names each of a release's facts that is not among those observed.
func (p promise) check(t *testing.T, r release, observed facts) error {
	t.Helper()
	promised := facts{}
	for line := range strings.Lines(readFile(t, r.path(p.file))) {
		promised[strings.TrimRight(line, "\r\n")] = true
	}
	require.NotEmpty(t, promised, r.path(p.file))
	return p.broken(r, promised.without(observed))
}

func (p promise) broken(r release, lost []string) error {
	if len(lost) == 0 {
		return nil
	}
	return fmt.Errorf("release %s promised this in %s, and it is lost:\n  %s\n%s\n"+
		"Do not edit the release's files; see docs/compatibility.md",
		r.name(), p.file, strings.Join(lost, "\n  "), p.remedy)
}

// keep fails the test unless the facts of every release are among those observed.
func (p promise) keep(t *testing.T, observed facts) {
	t.Helper()
	for _, r := range releases(t) {
		report(t, p.check(t, r, observed))
	}
}

// report prints an error as it is, where testify would quote it onto one line.
func report(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Error(err)
	}
}

// assertLost wants the error of a deliberate break to name what was lost, and the remedy.
func (p promise) assertLost(t *testing.T, err error, lost ...string) {
	t.Helper()
	require.Error(t, err, "the guard missed the break")
	for _, fact := range lost {
		assert.Contains(t, err.Error(), "\n  "+fact+"\n")
	}
	assert.Contains(t, err.Error(), p.remedy)
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

func writeFile(t *testing.T, path, text string) {
	t.Helper()
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o755))
	require.NoError(t, os.WriteFile(path, []byte(text), 0o644))
}

// replace makes a deliberate break, and fails if there is nothing to break.
func replace(t *testing.T, text, old, replacement string) string {
	t.Helper()
	require.True(t, strings.Contains(text, old), "there is no %q to replace", old)
	return strings.ReplaceAll(text, old, replacement)
}
