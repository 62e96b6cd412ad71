package linux_test

import (
	"errors"
	"go/types"
	"io/fs"
	"net"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
	"golang.org/x/tools/go/packages"

	"github.com/wifistack/wifistack/internal/linux"
)

func TestEveryConstantEqualsThatOfXSys(t *testing.T) {
	config := &packages.Config{Mode: packages.NeedName | packages.NeedTypes}
	loaded, err := packages.Load(config, ".", "golang.org/x/sys/unix")
	require.NoError(t, err)
	scopes := map[string]*types.Scope{}
	for _, pkg := range loaded {
		require.Empty(t, pkg.Errors)
		scopes[pkg.Name] = pkg.Types.Scope()
	}
	compared := 0
	for _, name := range scopes["linux"].Names() {
		if ours, ok := scopes["linux"].Lookup(name).(*types.Const); ok && ours.Exported() {
			theirs, ok := scopes["unix"].Lookup(name).(*types.Const)
			require.True(t, ok, "x/sys has no %s", name)
			assert.Equal(t, theirs.Val().ExactString(), ours.Val().ExactString(), name)
			compared++
		}
	}
	assert.Greater(t, compared, 1000)
}

// With -tags portable, this compares the Errno of other hosts with the real one.
func TestAnErrnoBehavesAsOnLinux(t *testing.T) {
	for number := range 600 {
		ours, theirs := linux.Errno(number), syscall.Errno(number)
		assert.Equal(t, unix.ErrnoName(theirs), linux.ErrnoName(ours))
		assert.Equal(t, theirs.Error(), ours.Error())
		assert.Equal(t, theirs.Timeout(), net.Error(ours).Timeout(), theirs)
		assert.Equal(t, theirs.Temporary(), ours.Temporary(), theirs)
		for _, kind := range []error{fs.ErrExist, fs.ErrNotExist, fs.ErrPermission, errors.ErrUnsupported} {
			assert.Equal(t, errors.Is(theirs, kind), errors.Is(ours, kind), "%v and %v", theirs, kind)
		}
	}
}
