package wifistack_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/testenv"
)

const module = "github.com/wifistack/wifistack/"

// everywhere is what any layer may import.
var everywhere = []string{"dot11", "internal", "sim"}

// mayImport lists, for each part of the tree, the other parts that it may
// import. The longest matching key applies. A layer is absent from the lists of
// those below it, and of those above its neighbour.
var mayImport = map[string][]string{
	"manager":               {"binder"},
	"service":               {"binder", "statemachine"},
	"statemachine":          {"binder/aidl", "native", "service/netmgmt", "service/scanning"},
	"native":                {"hal", "supplicant/ctrl"},
	"statemachine/ipclient": {"binder/aidl", "kernel/inet", "statemachine/hsm"},
	"statemachine/ipserver": {"kernel/inet", "kernel/netdev", "native/netd/dnsmasq"},
	"native/wifinative":     {"binder", "kernel/netdev", "native/wificond"},
	"hal/wifihal":           {"binder", "hal", "kernel/netdev"},
	"native/netd":           {"hal", "kernel/inet", "kernel/netdev"},
	"native/wificond":       {"binder", "kernel/netdev"},
	"hal":                   {"supplicant/ctrl"},
	"hal/dhcpcd":            {"kernel/inet"},
	"hal/healthd":           {"binder"},
	"supplicant":            {"binder", "kernel/netdev"},
	"kernel":                {},
	"driver":                {"kernel/cfg80211", "kernel/mac80211", "sim/air"},
	"binder":                {"kernel/binder"},
	"dot11":                 {},
	"sim":                   {"sim/air"},
	"internal":              {},
	"internal/glance":       {"binder/aidl"},
	"internal/netclient":    {"kernel/inet"},
	"service/connectivity":  {"binder", "kernel/inet", "service/activity", "service/permission", "statemachine/hsm"},

	// It reads wpa_supplicant.conf, once, to migrate its networks.
	"service/wifiservice/internal/configstore": {"binder/aidl", "service/wifiservice/internal", "supplicant/config"},
}

func within(path, part string) bool { return path == part || strings.HasPrefix(path, part+"/") }

func allowed(pkg, imported string) bool {
	part := ""
	for candidate := range mayImport {
		if within(pkg, candidate) && len(candidate) > len(part) {
			part = candidate
		}
	}
	covers := func(other string) bool { return within(imported, other) }
	switch {
	case within(pkg, "emulator"), within(pkg, "cmd"), pkg == "internal/job": // which those two share
		return true
	case within(pkg, "docs/course"): // whose assignments put a student's layer into a whole phone
		return true
	case strings.HasSuffix(pkg, "test"):
		// A fake stands for the layers on the far side of its boundary.
		return !covers("emulator")
	case part == "":
		return false
	case covers(part), slices.ContainsFunc(mayImport[part], covers):
		return true
	}
	return slices.ContainsFunc(everywhere, covers) && !covers("sim/air")
}

func TestNoLayerReachesAroundItsNeighbour(t *testing.T) {
	checked := 0
	require.NoError(t, filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
		require.NoError(t, err)
		for _, spec := range file.Imports {
			name, _ := strconv.Unquote(spec.Path.Value)
			if imported, ours := strings.CutPrefix(name, module); ours {
				checked++
				assert.True(t, allowed(filepath.Dir(path), imported), "%s must not import %s", path, imported)
			}
		}
		return nil
	}))
	assert.Positive(t, checked)
}

// Package capture says what it would cost.
func TestTheProgramDoesNotLinkGopacket(t *testing.T) {
	testenv.DependOnSource(t)
	packages, err := exec.Command("go", "list", "-deps", "./cmd/wifistack").Output()
	require.NoError(t, err)
	require.Contains(t, string(packages), "internal/capture")
	assert.NotContains(t, string(packages), "gopacket")
}
