package docs

import (
	"flag"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var aosp = flag.String("aosp", "", "a folder with Android 15's projects, to look the reference's names up in")

const (
	wifiModule   = "packages/modules/Wifi: service/java/com/android/server/wifi/"
	networkStack = "packages/modules/NetworkStack: src/android/net/"
)

// android15Packages begin the paths of the packages that only that release has.
var android15Packages = []string{
	"service/wifiservice", "statemachine/warden", "statemachine/clientmode", "statemachine/ipclient",
	"statemachine/ipserver", "native/wifinative", "hal/wifihal",
	"binder/aidl/supplicant", "binder/aidl/hostapd", "binder/aidl/wifihal",
	"service/connectivity", "manager/connectivity", "binder/aidl/connectivity",
}

func isAndroid15(pkg string) bool {
	return slices.ContainsFunc(android15Packages, func(prefix string) bool { return strings.HasPrefix(pkg, prefix) })
}

// machineFile is one of our files that names states or messages, and the real files that have those names.
type machineFile struct {
	ours    string
	sources []string
}

func from(ours string, sources ...string) machineFile { return machineFile{ours, sources} }

var machineFiles = []machineFile{
	from("statemachine/warden/controller.go", wifiModule+"ActiveModeWarden.java"),
	from("statemachine/warden/client.go", wifiModule+"ConcreteClientModeManager.java"),
	from("statemachine/warden/softap.go", wifiModule+"SoftApManager.java"),
	from("statemachine/clientmode/states.go", wifiModule+"ClientModeImpl.java"),
	from("native/wifinative/events.go", wifiModule+"WifiMonitor.java"),
	from("native/wifinative/scanner.go", wifiModule+"WifiMonitor.java"),
	from("statemachine/ipclient/states.go", networkStack+"ip/IpClient.java"),
	from("statemachine/ipclient/dhcp.go", networkStack+"dhcp/DhcpClient.java"),
	from("statemachine/ipclient/messages.go", networkStack+"ip/IpClient.java", networkStack+"dhcp/DhcpClient.java"),
	from("service/connectivity/internal/monitor/states.go",
		"packages/modules/NetworkStack: src/com/android/server/connectivity/NetworkMonitor.java"),
}

// notMachines have names that only look like states.
var notMachines = []string{"service/wifiservice/internal/configstore/enterprise.go"}

var stateOrMessage = regexp.MustCompile(`^([A-Z]\w+State|(CMD|EVENT)(_[A-Z0-9]+)+|[A-Z_]+_EVENT)$`)

func statesAndMessages(t *testing.T, file string) (names []string) {
	parsed, err := parser.ParseFile(token.NewFileSet(), filepath.Join("..", file), nil, parser.SkipObjectResolution)
	require.NoError(t, err)
	for n := range ast.Preorder(parsed) {
		if literal, ok := n.(*ast.BasicLit); ok {
			if text, _ := strconv.Unquote(literal.Value); stateOrMessage.MatchString(text) {
				names = append(names, text)
			}
		}
	}
	return names
}

func machineTable(t *testing.T, pkg string) string {
	var rows strings.Builder
	for _, file := range machineFiles {
		if path.Dir(file.ours) == pkg {
			names := slices.Compact(statesAndMessages(t, file.ours))
			fmt.Fprintf(&rows, "| `%s` | %s |\n", strings.Join(names, "`, `"), strings.Join(file.sources, "; "))
		}
	}
	if rows.Len() == 0 {
		return ""
	}
	return "\n| States and messages | Real file |\n|---|---|\n" + rows.String()
}

// realFile returns the text of a file that the reference names, and false without a checkout of its project.
func realFile(t *testing.T, source string) (string, bool) {
	project, name, _ := strings.Cut(source, ": ")
	if _, err := os.Stat(filepath.Join(*aosp, project)); *aosp == "" || err != nil {
		return "", false
	}
	text, err := os.ReadFile(filepath.Join(*aosp, project, name))
	assert.NoError(t, err)
	return string(text), err == nil
}

func hasWord(text, word string) bool {
	return regexp.MustCompile(`\b` + regexp.QuoteMeta(word) + `\b`).MatchString(text)
}

// nestedClass matches the classes that are declared inside the file of another.
var nestedClass = regexp.MustCompile(`^(\w+State|NetworkCallback|CaptivePortalImpl|HttpProbe)$`)

func TestAndroid15StepsCarryTheClassOfTheirFile(t *testing.T) {
	order, _ := packageComments(t)
	checked := 0
	for _, pkg := range slices.DeleteFunc(order, func(pkg string) bool { return !isAndroid15(pkg) }) {
		for _, step := range readPackage(t, pkg).mappings(t) {
			checked++
			function := step.name[strings.LastIndexAny(step.name, ".:")+1:]
			class, _, _ := strings.Cut(step.name, ".")
			file, isJava := strings.CutSuffix(path.Base(step.source), ".java")
			if isJava && !nestedClass.MatchString(class) {
				assert.Equal(t, file+"."+function, step.name, pkg)
			}
			if text, ok := realFile(t, step.source); ok {
				assert.True(t, hasWord(text, function), "%s has no %s", step.source, function)
				assert.True(t, !isJava || hasWord(text, class), "%s has no %s", step.source, class)
			}
		}
	}
	assert.Positive(t, checked)
}

func TestReferenceHasEveryStateAndMessageOfAndroid15(t *testing.T) {
	listed := map[string]bool{}
	for _, file := range machineFiles {
		listed[file.ours] = true
		all := ""
		for _, source := range file.sources {
			text, _ := realFile(t, source)
			all += text
		}
		for _, name := range statesAndMessages(t, file.ours) {
			assert.True(t, all == "" || hasWord(all, name), "%s has no %s", file.sources, name)
		}
	}
	for _, file := range files(t, ".go") {
		isTest := strings.HasSuffix(file, "_test.go") || strings.HasSuffix(path.Dir(file), "test")
		if isAndroid15(file) && !isTest && !listed[file] && !slices.Contains(notMachines, file) {
			assert.Empty(t, statesAndMessages(t, file), "add %s to machineFiles", file)
		}
	}
}

var (
	aidlNoise = regexp.MustCompile(`(?s)/\*.*?\*/|//[^\n]*|@\w+(\([^)]*\))?` +
		`|\bconst\b[^;]*;|\b(enum|parcelable)\s+\w+\s*\{.*?\}`)
	aidlMethod = regexp.MustCompile(`(\w+)\s*\([^)]*\)\s*;`)
)

// ourOwnCodes are far above any real method's.
const ourOwnCodes = 1000

func TestHALMethodsHaveTheirRealCodes(t *testing.T) {
	for _, pkg := range []string{"binder/aidl/supplicant", "binder/aidl/hostapd", "binder/aidl/wifihal"} {
		contracts := readPackage(t, pkg).contracts()
		assert.NotEmpty(t, contracts, pkg)
		for _, c := range contracts {
			assert.Equal(t, c.name+".aidl", path.Base(c.source))
			assert.NotEmpty(t, c.methods, c.name)
			text, ok := realFile(t, c.source)
			if !ok {
				continue
			}
			// A method's code is its place in the file.
			var declared []method
			for i, match := range aidlMethod.FindAllStringSubmatch(aidlNoise.ReplaceAllString(text, ""), -1) {
				declared = append(declared, method{i + 1, match[1]})
			}
			for _, m := range c.methods {
				assert.True(t, m.code >= ourOwnCodes || slices.Contains(declared, m), "%s has no %v", c.name, m)
			}
		}
	}
}
