package emulator_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/activity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/manager"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

// frameworkRig is a world whose first phone is under test.
type frameworkRig struct {
	*emulator.World
	*manager.Manager
	t       *testing.T
	phone   *emulator.Phone
	intents []activity.Intent
}

var frameworkHome = worldfile.Network{SSID: "HomeNet", Security: dot11.WPA2, Passphrase: "correct-horse"}

// onBothProfiles runs a test on each Android, in desc with the networks saved.
func onBothProfiles(t *testing.T, desc worldfile.World, saved []worldfile.Network, test func(*testing.T, *frameworkRig)) {
	for _, android := range []worldfile.Android{worldfile.Android5, worldfile.Android13} {
		t.Run("android "+string(android), func(t *testing.T) {
			t.Parallel()
			test(t, newFrameworkRig(t, desc, worldfile.Device{Android: android, Networks: saved}, 1))
		})
	}
}

// whileAtHome runs a test on each Android, once the phone has joined the built-in HomeNet.
func whileAtHome(t *testing.T, test func(*testing.T, *frameworkRig)) {
	onBothProfiles(t, worldfile.Builtin(), []worldfile.Network{frameworkHome}, func(t *testing.T, r *frameworkRig) {
		r.awaitAccessPoint("home", 10*time.Second)
		r.Sleep(2 * time.Second)
		r.intents = nil
		test(t, r)
	})
}

func newFrameworkRig(t *testing.T, desc worldfile.World, device worldfile.Device, seed sim.Seed) *frameworkRig {
	return newFrameworkRigWith(t, desc, device, emulator.Options{Seed: seed})
}

func newFrameworkRigWith(
	t *testing.T, desc worldfile.World, device worldfile.Device, options emulator.Options,
) *frameworkRig {
	device.Name = "phone"
	others := slices.DeleteFunc(slices.Clone(desc.Devices), func(d worldfile.Device) bool { return d.Name == "" || d.Name == device.Name })
	desc.Devices = append([]worldfile.Device{device}, others...)
	w, err := emulator.Boot(desc, options)
	require.NoError(t, err)
	r := &frameworkRig{World: w, t: t, phone: w.Phones()[0]}
	r.Manager = r.phone.Wifi()
	r.phone.OnBroadcast(func(intent activity.Intent) { r.intents = append(r.intents, intent) })
	t.Cleanup(func() {
		if entries := r.phone.Host().Logs(0, sim.NoWait); t.Failed() {
			for _, e := range entries[max(len(entries)-40, 0):] {
				t.Log(e.Time, e.Tag, e.Message)
			}
		}
		require.NoError(t, w.Close())
	})
	return r
}

func (r *frameworkRig) await(what string, limit time.Duration, done func() bool) {
	r.t.Helper()
	for end := r.Now() + limit; !done(); r.Sleep(100 * time.Millisecond) {
		if r.Now() > end {
			r.t.Fatalf("at %s, no %s within %s: %+v", r.Now(), what, limit, r.phone.Status())
		}
	}
}

// agrees reports whether the kernel has a connection, and apps are told of the same one.
func (r *frameworkRig) agrees() bool {
	status := r.phone.Status()
	if !status.Connected() {
		return false
	}
	info, err := r.ConnectionInfo()
	return err == nil && info.BSSID == status.BSSID && info.IP == status.IP && info.SupplicantState == wifi.SupplicantCompleted
}

func (r *frameworkRig) awaitAccessPoint(name string, limit time.Duration) {
	r.t.Helper()
	r.await("connection to "+name, limit, func() bool { return r.phone.Status().AccessPoint == name && r.agrees() })
}

func (r *frameworkRig) inject(fault worldfile.Fault) {
	r.t.Helper()
	require.NoError(r.t, r.Inject(fault))
}

func (r *frameworkRig) powerHome(on bool) {
	r.t.Helper()
	found, err := r.Router("home")
	require.NoError(r.t, err)
	require.NoError(r.t, found.SetPower(on))
}

func (r *frameworkRig) networks() []wifi.Configuration {
	r.t.Helper()
	networks, err := r.ConfiguredNetworks()
	require.NoError(r.t, err)
	return networks
}

// count returns how many broadcasts had the action.
func (r *frameworkRig) count(action string) (n int) {
	for _, intent := range r.intents {
		if intent.Action == action {
			n++
		}
	}
	return n
}

func (r *frameworkRig) logged(text string) bool {
	return slices.ContainsFunc(r.phone.Host().Logs(0, sim.NoWait), func(e sim.LogEntry) bool { return strings.Contains(e.Message, text) })
}

// cli sends commands as wpa_cli does, and returns the last reply. %s stands for that to the last ADD_NETWORK.
func (r *frameworkRig) cli(commands ...string) (reply string) {
	r.t.Helper()
	p := r.phone.Host().Spawn("wpa_cli", 0)
	defer p.Kill()
	client, err := ctrl.Open(p, hal.SocketDir+"/wlan0", nil)
	require.NoError(r.t, err)
	var id string
	for _, command := range commands {
		if strings.Contains(command, "%s") {
			command = fmt.Sprintf(command, id)
		}
		reply, err = client.Request(command)
		require.NoError(r.t, err)
		require.NotContains(r.t, reply, "FAIL", command)
		if command == "ADD_NETWORK" {
			id = strings.TrimSpace(reply)
		}
		r.Sleep(5 * time.Millisecond)
	}
	return reply
}
