//go:build linux && !portable

package release

import (
	"errors"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/tools/go/packages"
)

const module = "github.com/wifistack/wifistack"

// load parses and type-checks packages of this tree. overlay replaces files, by their full paths.
func load(pattern string, overlay map[string][]byte) ([]*packages.Package, error) {
	loaded, err := packages.Load(&packages.Config{
		Mode: packages.NeedName | packages.NeedFiles | packages.NeedImports |
			packages.NeedTypes | packages.NeedSyntax | packages.NeedTypesInfo,
		Dir: "../..", Overlay: overlay, BuildFlags: []string{"-buildvcs=false"},
	}, pattern)
	for _, pkg := range loaded {
		for _, problem := range pkg.Errors {
			err = errors.Join(err, problem)
		}
	}
	return loaded, err
}

var loadAll = sync.OnceValues(func() ([]*packages.Package, error) { return load("./...", nil) })

// source returns every package of this tree, without its tests.
func source(t *testing.T) []*packages.Package {
	t.Helper()
	needSource(t)
	all, err := loadAll()
	require.NoError(t, err)
	return all
}
