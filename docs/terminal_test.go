//go:build linux && !portable

package docs

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/testenv"
)

const (
	// patience only ends a test that would otherwise hang.
	patience = 3 * time.Minute
	// waitLimit and poll are for what a world in real time has yet to do.
	waitLimit = 45 * time.Second
	poll      = 100 * time.Millisecond
)

// terminal is where the reader of one page types.
type terminal struct {
	t         *testing.T
	home, dir string
	env       []string
	// edited maps files of the checkout to the page's versions.
	edited map[string]string
	stopUp func()
}

func newTerminal(t *testing.T, bin string) *terminal {
	// Not t.TempDir: wpa_cli needs a socket's path to be short.
	home, err := os.MkdirTemp("", "docs")
	require.NoError(t, err)
	term := &terminal{t: t, home: home, dir: filepath.Join(home, "wifistack"), edited: map[string]string{}, stopUp: func() {}}
	t.Cleanup(func() {
		term.stopUp()
		assert.NoError(t, os.RemoveAll(home))
	})
	root := testenv.Root(t)
	for _, folder := range []string{"docs", "scenarios"} {
		require.NoError(t, os.CopyFS(filepath.Join(term.dir, folder), os.DirFS(filepath.Join(root, folder))))
	}
	realGo, err := exec.LookPath("go")
	require.NoError(t, err)
	term.env = append(os.Environ(),
		"HOME="+home, "XDG_STATE_HOME="+filepath.Join(home, ".local/state"), "XDG_RUNTIME_DIR="+home, "LC_ALL=C.UTF-8",
		"PATH="+bin+":"+os.Getenv("PATH")+":/usr/sbin:/sbin", "WIFISTACK_SEED=",
		"DOCS_HOME="+os.Getenv("HOME"), "DOCS_GO="+realGo, "DOCS_ROOT="+root, "DOCS_OVERLAY="+filepath.Join(home, "overlay.json"))
	require.NoError(t, os.WriteFile(filepath.Join(home, "variables"), nil, 0o600))
	term.writeOverlay()
	return term
}

func (term *terminal) save(path, text string) {
	scratch := filepath.Join(term.dir, path)
	require.NoError(term.t, os.MkdirAll(filepath.Dir(scratch), 0o700))
	require.NoError(term.t, os.WriteFile(scratch, []byte(text), 0o600))
	term.edited[filepath.Join(testenv.Root(term.t), path)] = scratch
	term.writeOverlay()
}

func (term *terminal) writeOverlay() {
	overlay, err := json.Marshal(struct{ Replace map[string]string }{term.edited})
	require.NoError(term.t, err)
	require.NoError(term.t, os.WriteFile(filepath.Join(term.home, "overlay.json"), overlay, 0o600))
}

// bash prepares a line to run with the variables, functions and folder that the previous one left.
func (term *terminal) bash(ctx context.Context, line string) *exec.Cmd {
	const prelude = `set -a; . ~/variables; trap '{ export -p; declare -f; printf "cd %q\n" "$PWD"; } >~/variables' EXIT` + "\n"
	cmd := exec.CommandContext(ctx, "bash", "-c", prelude+line)
	cmd.Dir, cmd.Env = term.dir, term.env
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGINT) }
	cmd.WaitDelay = waitLimit
	return cmd
}

func (term *terminal) run(line string) (string, error) {
	ctx, cancel := context.WithTimeout(term.t.Context(), patience)
	defer cancel()
	out, err := term.bash(ctx, line).CombinedOutput()
	return rootWarning.ReplaceAllString(string(out), ""), err
}

// rootWarning is what tshark says in a container, and not to a reader.
var rootWarning = regexp.MustCompile(`(?m)^Running as user "root".*\n`)

// until repeats try until it succeeds or waitLimit is over.
func until(try func() error) error {
	deadline, tick := time.After(waitLimit), time.Tick(poll)
	for {
		err := try()
		if err == nil {
			return nil
		}
		select {
		case <-deadline:
			return err
		case <-tick:
		}
	}
}

func (term *terminal) check(where string, c command, mustFail, eventually bool) {
	var out string
	try := func() (err error) {
		out, err = term.run(c.line)
		switch {
		case mustFail && err == nil:
			return errors.New("it succeeds, and the page says that it fails")
		case !mustFail && err != nil:
			return err
		}
		return fits(c.shown, out)
	}
	err := try()
	if err != nil && eventually {
		err = until(try)
	}
	if err != nil {
		term.t.Errorf("%s: %v\n$ %s\n%s", where, err, c.line, out)
	}
}

var (
	upCommand = regexp.MustCompile(`^(go run \./cmd/|\./)?wifistack up\b`)
	httpPort  = regexp.MustCompile(`(--http[ =](?:\S*:)?)(\d+)`)
	urlPort   = regexp.MustCompile(`(http://\S+:)\d+`)
)

// up runs a world as if in another terminal, in place of the previous one.
func (term *terminal) up(where string, c command) {
	t := term.t
	term.stopUp()
	// The port on the page may be taken, so the world gets a free one.
	port := httpPort.FindStringSubmatch(c.line)
	cmd := term.bash(context.Background(), "exec "+strings.TrimSuffix(httpPort.ReplaceAllString(c.line, "${1}0"), "&"))
	log, err := os.Create(filepath.Join(term.home, "up.log"))
	require.NoError(t, err)
	cmd.Stdout, cmd.Stderr = log, log
	require.NoError(t, errors.Join(cmd.Start(), log.Close()))
	term.stopUp = func() {
		term.stopUp = func() {}
		assert.NoError(t, errors.Join(cmd.Cancel(), cmd.Wait()), "%s: Ctrl-C", where)
	}
	var out string
	require.NoError(t, until(func() error {
		text, err := os.ReadFile(log.Name())
		if out = string(text); err == nil && !strings.Contains(out, "ready") {
			return fmt.Errorf("%s: not ready\n$ %s\n%s", where, c.line, out)
		}
		return err
	}))
	if port != nil {
		out = urlPort.ReplaceAllString(out, "${1}"+port[2])
	}
	assert.NoError(t, fits(c.shown, out), "%s\n$ %s\n%s", where, c.line, out)
}
