//go:build linux && !portable

package exec_test

import (
	"bufio"
	"fmt"
	"io"
	"os"
	osexec "os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestCommandRunsAsItWouldWithout(t *testing.T) {
	forEachUser(t, func(u user) {
		u.write("given", "a file\n")
		const script = `id -u; pwd; env | sort; cat given -; printf '[%s]' "$@"; echo aside >&2; ls /proc/self/fd; cat <&3; umask; ulimit -n; exit 42`
		run := func(cmd *osexec.Cmd) []string {
			var stdout, stderr strings.Builder
			extra, err := os.Open(filepath.Join(u.dir, "given"))
			require.NoError(u, err)
			defer extra.Close()
			cmd.Args = append(cmd.Args, "-c", script, "sh", "two words", "", "--radios")
			cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.ExtraFiles = strings.NewReader("input\n"), &stdout, &stderr, []*os.File{extra}
			require.EqualError(u, cmd.Run(), "exit status 42", &stderr)
			return []string{stdout.String(), stderr.String()}
		}
		assert.Equal(u, run(u.command("sh")), run(u.exec("sh")))

		u.succeed(u.exec("--", "touch", "made"))
		info, err := os.Stat(filepath.Join(u.dir, "made"))
		require.NoError(u, err)
		assert.EqualValues(u, u.uid, info.Sys().(*syscall.Stat_t).Uid)
	})
}

func TestHostIsLeftAlone(t *testing.T) {
	forEachUser(t, func(u user) {
		name := filepath.Base(u.dir)
		host := func() string { return u.succeed(u.command("sh", "-c", "ip -o link | cut -d: -f2; ls /sys/class")) }
		before := host()
		s := u.shell()
		s.shows("touch /run/"+name+" && ls /run", "^lock\nwifistack\n"+name+"\n$")
		s.run("ip link set wlan0 up && ip link add extra type veth")
		assert.NoFileExists(u, "/run/"+name)
		assert.Equal(u, before, host())
	})
}

// startScript runs a script up to its first line of output. The pipe that it
// returns ends once every process that the script started has.
func (u user) startScript(script string) (*osexec.Cmd, io.Reader) {
	u.Helper()
	r, w, err := os.Pipe()
	require.NoError(u, err)
	u.Cleanup(func() { _ = r.Close() })
	cmd := u.exec("--", "bash", "-c", script)
	cmd.Stdout, cmd.Stderr = w, w
	require.NoError(u, cmd.Start())
	require.NoError(u, w.Close())
	out := bufio.NewReader(r)
	line, _ := out.ReadString('\n')
	require.Equal(u, "ready\n", line)
	return cmd, out
}

func (u user) rest(out io.Reader) string {
	u.Helper()
	text, err := io.ReadAll(out)
	require.NoError(u, err)
	return string(text)
}

// stubborn starts a daemon that leaves its session, ignores SIGTERM, and says so if it is left alive.
const stubborn = `(trap '' TERM; setsid -f sh -c 'sleep 60; echo survived'); `

func TestDaemonsEndWithTheCommand(t *testing.T) {
	forEachUser(t, func(u user) {
		cmd, out := u.startScript(stubborn + "echo ready")
		require.NoError(u, cmd.Wait())
		assert.Empty(u, u.rest(out))

		for name, sign := range map[string]int{"wifistack": 1, "its process group": -1} {
			cmd, out = u.startScript(stubborn + "echo ready; sleep 60; echo survived")
			require.NoError(u, syscall.Kill(sign*cmd.Process.Pid, syscall.SIGKILL))
			require.EqualError(u, cmd.Wait(), "signal: killed")
			assert.Empty(u, u.rest(out), "after SIGKILL to %s", name)
		}
	})
}

func TestSignals(t *testing.T) {
	forEachUser(t, func(u user) {
		cmd, out := u.startScript(`trap 'echo once' INT; trap 'echo handled; exit 7' TERM; echo ready; while :; do sleep 60 & wait $!; done`)
		require.NoError(u, syscall.Kill(-cmd.Process.Pid, syscall.SIGINT)) // as Ctrl-C does
		line, _ := out.(*bufio.Reader).ReadString('\n')
		assert.Equal(u, "once\n", line)
		require.NoError(u, cmd.Process.Signal(syscall.SIGTERM))
		require.EqualError(u, cmd.Wait(), "exit status 7")
		assert.Equal(u, "handled\n", u.rest(out))

		cmd, _ = u.startScript("echo ready; exec sleep 60")
		require.NoError(u, cmd.Process.Signal(syscall.SIGHUP))
		assert.EqualError(u, cmd.Wait(), "signal: hangup")
	})
}

func TestIgnoredAndBlockedSignalsAreInherited(t *testing.T) {
	forEachUser(t, func(u user) {
		with := func(command ...string) *osexec.Cmd {
			options := []string{"--ignore-signal=HUP,INT,TSTP,TTOU", "--block-signal=USR1,PIPE,ALRM,RTMAX"}
			return u.command("env", append(options, command...)...)
		}
		for _, options := range []string{
			"--ignore-signal --block-signal", "--ignore-signal=PIPE,CHLD --block-signal=TERM",
		} {
			const show = " grep ^Sig[BI] /proc/self/status"
			assert.Equal(u, u.succeed(u.command("env", strings.Fields(options+show)...)),
				u.succeed(u.command("env", strings.Fields(options+" wifistack exec"+show)...)), options)
		}

		// A signal that the command found ignored still reaches it, for it may have a use for it.
		const handle = `trap 'exit 7' HUP; kill -HUP $launcher; while :; do sleep 60 & wait $!; done`
		const launch = `launcher=$$ exec wifistack exec env --default-signal sh -c "$0"`
		_, status := u.outcome(with("sh", "-c", launch, handle))
		assert.Equal(u, 7, status)

		require.NoError(u, os.WriteFile(filepath.Join(u.dir, "script"), []byte("echo $1"), 0o755))
		require.NoError(u, os.WriteFile(filepath.Join(u.dir, "orphan"), []byte("#!/absent\n"), 0o755))
		assert.Equal(u, "word\n", u.succeed(with("wifistack", "exec", "./script", "word")))
		output, status := u.outcome(with("wifistack", "exec", "./orphan"))
		assert.Equal(u, 127, status)
		assert.Equal(u, "wifistack: cannot run ./orphan: no such file or directory\n", output)
	})
}

func TestMistakesAreExplained(t *testing.T) {
	forEachUser(t, func(u user) {
		u.write("plain", "")
		u.write("bad.yaml", "version: 1\naccess_point: []\n")
		noNamespaces := "echo 0 >/proc/sys/user/max_net_namespaces && wifistack exec true" // the limit is the new namespace's own
		for _, c := range []struct {
			cmd     *osexec.Cmd
			status  int
			message string
		}{
			{u.exec(), 2, "say what to run"},
			{u.exec("--radios", "-1", "true"), 2, "expected 0 to 256"},
			{u.exec("--channels", "0", "true"), 2, "expected 1 to 10"},
			{u.exec("--world", "bad.yaml", "true"), 2, "bad.yaml:2"},
			{u.exec("--pcap", "absent/file", "true"), 2, "--pcap"},
			{u.exec("--pcap", "/dev/full", "sleep", "60"), 1, "cannot write the capture"},
			{u.exec("no-such-program"), 127, "cannot run no-such-program"},
			{u.exec("./plain"), 126, "permission denied"},
			{u.exec("wifistack", "exec", "true"), 1, "cannot be nested"},
			{u.command("unshare", "--map-root-user", "sh", "-c", noNamespaces), 1, "sysctl user.max_user_namespaces"},
		} {
			output, status := u.outcome(c.cmd)
			assert.Equal(u, c.status, status, fmt.Sprint(c.cmd.Args, output))
			assert.Contains(u, output, c.message)
		}
	})
}
