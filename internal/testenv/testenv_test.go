package testenv_test

import (
	"fmt"
	"go/scanner"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/testenv"
)

// probe is a test that notes how it was ended.
type probe struct {
	testing.TB
	outcome string
}

func (p *probe) Name() string      { return "TestProbe" }
func (p *probe) Skip(args ...any)  { p.end("skipped: ", args) }
func (p *probe) Fatal(args ...any) { p.end("failed: ", args) }

func (p *probe) end(how string, args []any) {
	p.outcome = how + fmt.Sprint(args...)
	runtime.Goexit()
}

func outcome(t *testing.T, test func(testing.TB)) string {
	p, done := &probe{TB: t, outcome: "passed"}, make(chan struct{})
	go func() {
		defer close(done)
		test(p)
	}()
	<-done
	return p.outcome
}

func TestWhatCIMaySkip(t *testing.T) {
	top := t.TempDir()
	pkg, log := filepath.Join(top, "clone/driver"), filepath.Join(top, "skipped")
	require.NoError(t, os.MkdirAll(pkg, 0o700))
	require.NoError(t, os.WriteFile(filepath.Join(top, "clone/go.mod"), nil, 0o600))
	t.Chdir(pkg)
	t.Setenv("WIFISTACK_REQUIRE_ALL", "1")
	t.Setenv("WIFISTACK_SKIP_LOG", log)
	needFile := func(tb testing.TB) { testenv.Shared(tb, "air.pcap") }
	needProgram := func(tb testing.TB) { testenv.Program(tb, "no-such-program", "its-package") }

	assert.Equal(t, "skipped: it needs ../shared/air.pcap, and there is no ../shared", outcome(t, needFile))
	assert.Equal(t, "failed: no-such-program is not installed: apt-get install its-package", outcome(t, needProgram))

	require.NoError(t, os.Mkdir(filepath.Join(top, "shared"), 0o700))
	assert.Equal(t, "failed: reference file ../shared/air.pcap is absent", outcome(t, needFile))
	require.NoError(t, os.WriteFile(filepath.Join(top, "shared/air.pcap"), nil, 0o600))
	assert.Equal(t, "passed", outcome(t, needFile))

	listed, err := os.ReadFile(log)
	require.NoError(t, err)
	assert.Equal(t, "./driver TestProbe: it needs ../shared/air.pcap, and there is no ../shared\n", string(listed))
}

var sharedPath = regexp.MustCompile(`/shared["/]|"\.\." "shared["/]`)

// namesShared reports whether the strings of a Go file spell a path to the reference files.
func namesShared(code []byte) bool {
	var words scanner.Scanner
	words.Init(token.NewFileSet().AddFile("", -1, len(code)), code, nil, 0)
	var literals []string
	for {
		_, kind, text := words.Scan()
		if kind == token.EOF {
			return sharedPath.MatchString(strings.Join(literals, " "))
		}
		if kind == token.STRING {
			literals = append(literals, text)
		}
	}
}

func TestOnlyThisPackageReachesTheReferenceFiles(t *testing.T) {
	assert.True(t, namesShared([]byte(`os.Open("../../../shared/air.pcap")`)))
	assert.True(t, namesShared([]byte(`filepath.Join(root, "..", "shared")`)))

	root := os.DirFS(testenv.Root(t))
	require.NoError(t, fs.WalkDir(root, ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" || filepath.Dir(path) == "internal/testenv" {
			return err
		}
		code, err := fs.ReadFile(root, path)
		assert.False(t, namesShared(code), "%s would fail in a plain clone; use testenv.Shared", path)
		return err
	}))
}
