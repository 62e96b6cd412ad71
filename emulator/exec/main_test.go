//go:build linux && !portable

package exec_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	osexec "os/exec"
	"path/filepath"
	"sync"
	"syscall"
	"testing"
	"time"

	_ "github.com/mdlayher/wifi" // keeps it in go.mod for testdata/wifiinfo
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/testenv"
)

// limit ends a run that hangs. No test waits for it.
const limit = time.Minute

// bin holds the programs that the tests build, where any user can run them.
var bin string

func TestMain(m *testing.M) {
	// The tests mostly wait for scans, so more of them fit than there are cores.
	_ = flag.Set("test.parallel", "6") // the flag exists, and the command line still overrides it
	if os.Getenv(insideVariable) != "" {
		os.Exit(m.Run())
	}
	var err error
	if bin, err = os.MkdirTemp("", "wifistack-bin-"); err != nil {
		panic(err)
	}
	status := m.Run()
	_ = os.RemoveAll(bin)
	os.Exit(status)
}

var build = sync.OnceValue(func() error {
	if err := buildPrograms(); err != nil {
		return err
	}
	self, err := os.ReadFile("/proc/self/exe")
	return errors.Join(err, os.WriteFile(filepath.Join(bin, "exec.test"), self, 0o755), os.Chmod(bin, 0o755))
})

// buildPrograms takes them from the folder WIFISTACK_PREBUILT instead, if that is set, as for a slow virtual machine.
func buildPrograms() error {
	if prebuilt := os.Getenv("WIFISTACK_PREBUILT"); prebuilt != "" {
		return os.CopyFS(bin, os.DirFS(prebuilt))
	}
	// Only the one that must be static goes without cgo, which would miss the build cache.
	for program, env := range map[string][]string{"../../cmd/wifistack": nil, "./testdata/wifiinfo": {"CGO_ENABLED=0"}} {
		cmd := osexec.Command("go", "build", "-buildvcs=false", "-o", bin, program)
		cmd.Env = append(os.Environ(), env...)
		if out, err := cmd.CombinedOutput(); err != nil {
			return fmt.Errorf("%w: %s", err, out)
		}
	}
	return nil
}

// debianPackages says where each program comes from.
var debianPackages = map[string]string{
	"bash": "bash", "unshare": "util-linux", "ip": "iproute2", "iw": "iw", "busybox": "busybox-static", "strace": "strace",
	"wpa_supplicant": "wpasupplicant", "hostapd": "hostapd", "iperf3": "iperf3", "tcpdump": "tcpdump", "tshark": "tshark",
	"rfkill": "rfkill", "iwconfig": "wireless-tools", "ethtool": "ethtool",
}

// user runs programs under one uid, in a folder of their own.
type user struct {
	testing.TB
	uid int
	dir string
	// patience is the limit for its commands.
	patience time.Duration
	// devices, if set, is a script that gives each command a /dev of its own. See [forEachHost].
	devices string
	// fakeRoot has wifistack started by `unshare --map-root-user`.
	fakeRoot bool
}

const nobody = 65534

// forEachUser runs a test as the current user and, if that is root, as an ordinary one too.
func forEachUser(t *testing.T, test func(u user), programs ...string) {
	t.Helper()
	t.Parallel()
	uids := []int{os.Getuid()}
	if uids[0] == 0 {
		uids = append(uids, nobody)
	}
	for _, uid := range uids {
		t.Run(fmt.Sprint("uid", uid), func(t *testing.T) {
			t.Parallel()
			test(newUser(t, uid, programs...))
		})
	}
}

func newUser(tb testing.TB, uid int, programs ...string) user {
	tb.Helper()
	for _, program := range append(programs, "bash", "unshare", "ip", "iw") {
		testenv.Program(tb, program, debianPackages[program])
	}
	require.NoError(tb, build())
	dir, err := os.MkdirTemp("", "wifistack-exec-") //nolint:usetesting // only its owner can enter TempDir's parent
	require.NoError(tb, err)
	tb.Cleanup(func() { _ = os.RemoveAll(dir) })
	require.NoError(tb, os.Chown(dir, uid, -1))
	u := user{TB: tb, uid: uid, dir: dir, patience: limit}
	// An independent witness, so that a fault of ours is never taken for a reason to skip.
	witness := []string{"--map-root-user", "--net", "--mount", "true"}
	if uid == 0 { // root needs no user namespace, and in a chroot can have none
		witness = witness[1:]
	}
	if out, err := u.command("unshare", witness...).CombinedOutput(); err != nil {
		testenv.Missing(tb, "namespaces are not allowed here: "+string(out))
	}
	return u
}

func (u user) command(program string, args ...string) *osexec.Cmd {
	ctx, cancel := context.WithTimeout(context.Background(), u.patience)
	u.Cleanup(cancel)
	if u.devices != "" {
		become := fmt.Sprintf(`exec setpriv --reuid %[1]d --regid %[1]d --clear-groups "$@"`, u.uid)
		program, args = "unshare", append([]string{"--mount", "sh", "-ec", u.devices + become, "sh", program}, args...)
	}
	cmd := osexec.CommandContext(ctx, program, args...)
	cmd.Dir, cmd.WaitDelay = u.dir, limit
	cmd.Env = []string{"PATH=" + bin + ":" + os.Getenv("PATH") + ":/usr/sbin:/sbin", "HOME=" + u.dir, "LC_ALL=C"}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if u.uid != os.Getuid() && u.devices == "" {
		cmd.SysProcAttr.Credential = &syscall.Credential{Uid: uint32(u.uid), Gid: uint32(u.uid)}
	}
	return cmd
}

// exec returns the command `wifistack exec args...`.
func (u user) exec(args ...string) *osexec.Cmd {
	words := append([]string{filepath.Join(bin, "wifistack"), "exec"}, args...)
	if u.fakeRoot {
		words = append([]string{"unshare", "--map-root-user"}, words...)
	}
	return u.command(words[0], words[1:]...)
}

func (u user) write(name, content string) {
	u.Helper()
	require.NoError(u, os.WriteFile(filepath.Join(u.dir, name), []byte(content), 0o644))
}

func (u user) read(name string) string {
	u.Helper()
	content, err := os.ReadFile(filepath.Join(u.dir, name))
	require.NoError(u, err)
	return string(content)
}

// outcome runs a command to its end.
func (u user) outcome(cmd *osexec.Cmd) (output string, status int) {
	u.Helper()
	out, err := cmd.CombinedOutput()
	require.NotNil(u, cmd.ProcessState, "%v", err)
	return string(out), cmd.ProcessState.ExitCode()
}

func (u user) succeed(cmd *osexec.Cmd) string {
	u.Helper()
	output, status := u.outcome(cmd)
	require.Zero(u, status, output)
	return output
}
