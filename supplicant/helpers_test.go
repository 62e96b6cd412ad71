package supplicant_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
	"github.com/wifistack/wifistack/supplicant"
	"github.com/wifistack/wifistack/supplicant/ctrl"
	"github.com/wifistack/wifistack/supplicant/supplicanttest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const (
	passphrase = "correct-horse"
	// rawKey needs no hashing, which would take most of a fuzzer's time.
	rawKey       = "000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f"
	configFile   = "/wpa_supplicant.conf"
	socket       = "/sockets/wlan0"
	globalSocket = "/global"
	connected    = "CTRL-EVENT-CONNECTED"
	disconnected = "CTRL-EVENT-DISCONNECTED"
	scanResults  = "CTRL-EVENT-SCAN-RESULTS"
)

type AP = supplicanttest.AP

// accessPoint returns HomeNet, at the address 02:00:00:00:NN:00.
func accessPoint(n byte, security dot11.Security) *AP {
	return &AP{BSSID: dot11.MAC{2, 0, 0, 0, n, 0}, SSID: "HomeNet", Freq: 2437, Signal: -50, Security: security, Passphrase: passphrase}
}

// network returns a block for HomeNet.
func network(settings ...string) string {
	return "network={\nssid=\"HomeNet\"\n" + strings.Join(settings, "\n") + "\n}\n"
}

const (
	psk  = `psk="` + passphrase + `"`
	open = "key_mgmt=NONE"
	wep  = open + "\n" + `wep_key0="` + passphrase + `"` // which happens to have 13 bytes
	wpa3 = "key_mgmt=SAE\nieee80211w=2\n" + psk
)

// rig is a daemon with a client and a monitor on its interface's socket.
type rig struct {
	t       *testing.T
	host    *sim.Host
	proc    *sim.Process // the daemon's
	driver  *supplicanttest.Driver
	client  *ctrl.Client
	monitor *ctrl.Client
	seen    []string // every event read so far
}

func options() supplicant.Options {
	return supplicant.Options{Interface: "wlan0", ConfigFile: configFile, ControlDir: "/sockets", GlobalSocket: globalSocket}
}

func start(t *testing.T, conf string, aps ...*AP) *rig { return startWith(t, options(), conf, aps...) }

// newRig returns one whose daemon is yet to be launched.
func newRig(t *testing.T, aps ...*AP) *rig {
	r := &rig{t: t, host: simtest.NewHost(t)}
	r.proc = r.host.Spawn("wpa_supplicant", 0)
	r.driver = supplicanttest.NewDriver(r.proc, aps...)
	return r
}

func startWith(t *testing.T, options supplicant.Options, conf string, aps ...*AP) *rig {
	r := newRig(t, aps...)
	r.launch(r.driver, options, conf)
	return r
}

func (r *rig) launch(driver supplicant.Driver, options supplicant.Options, conf string) {
	r.writeConfig(conf)
	require.NoError(r.t, supplicant.Start(r.proc, driver, options).Wait())
	r.client, r.monitor = r.dial(socket), r.dial(socket)
	require.NoError(r.t, r.monitor.Attach())
}

func (r *rig) writeConfig(text string) {
	require.NoError(r.t, os.WriteFile(r.host.Path(configFile), []byte(text), 0o600))
}

func (r *rig) dial(path string) *ctrl.Client {
	client, err := ctrl.Open(r.host.Spawn("wpa_cli", 0), path, nil)
	require.NoError(r.t, err)
	return client
}

func (r *rig) ask(format string, args ...any) string {
	r.t.Helper()
	reply, err := r.client.Request(fmt.Sprintf(format, args...))
	require.NoError(r.t, err)
	return reply
}

func (r *rig) do(commands ...string) {
	r.t.Helper()
	for _, command := range commands {
		require.Equal(r.t, ctrl.OK, r.ask("%s", command), "%s\n%s", command, r.log())
	}
}

// await returns the next event that begins with prefix, within five minutes.
func (r *rig) await(prefix string) string {
	r.t.Helper()
	sched := r.host.Scheduler()
	for deadline := sched.Now() + 5*time.Minute; ; {
		event, err := r.monitor.Recv(max(deadline-sched.Now(), sim.NoWait))
		require.NoError(r.t, err, "waiting for %s after:\n%s", prefix, strings.Join(r.seen[max(len(r.seen)-30, 0):], "\n"))
		event = strings.TrimPrefix(event, "<3>")
		if r.seen = append(r.seen, event); strings.HasPrefix(event, prefix) {
			return event
		}
	}
}

// during returns the events of the next while that begin with prefix.
func (r *rig) during(d time.Duration, prefix string) (events []string) {
	sched := r.host.Scheduler()
	for deadline := sched.Now() + d; ; {
		event, err := r.monitor.Recv(max(deadline-sched.Now(), sim.NoWait))
		if err != nil {
			return events
		}
		event = strings.TrimPrefix(event, "<3>")
		if r.seen = append(r.seen, event); strings.HasPrefix(event, prefix) {
			events = append(events, event)
		}
	}
}

func (r *rig) count(prefix string) int {
	return len(slices.DeleteFunc(slices.Clone(r.seen), func(event string) bool { return !strings.HasPrefix(event, prefix) }))
}

func (r *rig) scan(args string) {
	r.t.Helper()
	r.do(strings.TrimSpace("SCAN " + args))
	r.await(scanResults)
}

func (r *rig) status(key string) string {
	_, rest, _ := strings.Cut("\n"+r.ask("STATUS-NO_EVENTS"), "\n"+key+"=")
	value, _, _ := strings.Cut(rest, "\n")
	return value
}

func (r *rig) log() string {
	var text strings.Builder
	for _, entry := range r.host.Logs(0, sim.NoWait) {
		text.WriteString(entry.Message + "\n")
	}
	return text.String()
}

func (r *rig) now() time.Duration { return r.host.Scheduler().Now() }
