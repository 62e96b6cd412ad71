package emulator_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/activity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/shell"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/native"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant/config"
)

// handWritten has a comment, and keys that the framework does not know. Its networks are 0, 1 and 2.
const handWritten = `# mine
network={
  ssid="Campus"
  key_mgmt=WPA-EAP
  eap=PEAP
  identity="ana"
  password="tr0ub4dor"
  disabled=1
}
network={
  ssid="HomeNet"
  psk="correct-horse"
  id_str="home"
  freq_list=2437
}
network={
  ssid="Away"
  key_mgmt=NONE
}
`

// savingRig is a phone that booted with a given file, and whose supplicant's commands a test can get at.
type savingRig struct {
	*frameworkRig
	path string
	// before runs ahead of each of the framework's commands, and makes it fail by returning true.
	before func(command string) bool
}

type watchedHAL struct {
	native.HAL
	rig *savingRig
}

func (h watchedHAL) Command(command string) (string, error) {
	if h.rig.before(strings.TrimPrefix(command, "IFNAME=wlan0 ")) {
		return "FAIL\n", hal.ErrFailed
	}
	return h.HAL.Command(command)
}

func bootWithFile(t *testing.T, text string, networks ...worldfile.Network) *savingRig {
	dir, desc := t.TempDir(), worldfile.Builtin()
	r := &savingRig{path: filepath.Join(dir, "phone", hal.ConfigFile), before: func(string) bool { return false }}
	require.NoError(t, os.MkdirAll(filepath.Dir(r.path), 0o700))
	require.NoError(t, os.WriteFile(r.path, []byte(text), 0o600))
	desc.Devices = []worldfile.Device{{Name: "phone", Networks: networks}}
	w, err := emulator.Boot(desc, emulator.Options{Seed: 1, Dir: dir, Layers: emulator.Layers{
		HAL: func(p *sim.Process, config hal.Config) native.HAL { return watchedHAL{hal.New(p, config), r} },
	}})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, w.Close()) })
	r.frameworkRig = &frameworkRig{World: w, t: t, phone: w.Phones()[0], Manager: w.Phones()[0].Wifi()}
	r.awaitAccessPoint("home", 10*time.Second)
	return r
}

func (r *savingRig) file() string {
	data, err := os.ReadFile(r.path)
	require.NoError(r.t, err)
	return string(data)
}

// failSaves lets some saves through, and fails those after them.
func (r *savingRig) failSaves(after int) {
	r.before = func(command string) bool {
		if command != "SAVE_CONFIG" {
			return false
		}
		after--
		return after < 0
	}
}

func (r *savingRig) mend() { r.before = func(string) bool { return false } }

func (r *frameworkRig) try(line string) error {
	_, err := shell.Run(r.phone, line)
	return err
}

func (r *frameworkRig) mustSh(line string) string {
	r.t.Helper()
	out, err := shell.Run(r.phone, line)
	require.NoError(r.t, err, line)
	return out
}

func (r *frameworkRig) ssids() (ssids []dot11.SSID) {
	for _, n := range r.networks() {
		ssids = append(ssids, n.SSID)
		assert.Contains(r.t, r.cli("LIST_NETWORKS"), "\t"+string(n.SSID)+"\t")
	}
	assert.Equal(r.t, len(ssids)+1, strings.Count(r.cli("LIST_NETWORKS"), "\n"), "the supplicant has others")
	return ssids
}

func editing(id wifi.NetworkID, change func(*wifi.Configuration)) func(*savingRig) error {
	return func(r *savingRig) error {
		network := r.networks()[id]
		change(&network)
		return r.UpdateNetwork(network)
	}
}

func running(line string) func(*savingRig) error {
	return func(r *savingRig) error { return r.try(line) }
}

var networkChanges = map[string]func(*savingRig) error{
	"add":                running("cmd wifi add-network New wpa3 secret"),
	"forget":             running("cmd wifi forget-network 0"),
	"forget the current": running("cmd wifi forget-network 1"),
	"enable":             func(r *savingRig) error { return r.EnableNetwork(0) },
	"disable":            func(r *savingRig) error { return r.DisableNetwork(1) },
	"passphrase":         editing(1, func(c *wifi.Configuration) { c.Passphrase = "another-horse" }),
	"security":           editing(2, func(c *wifi.Configuration) { c.Security, c.Passphrase = dot11.WPA3, "pw" }),
	"SSID":               editing(2, func(c *wifi.Configuration) { c.SSID = "Elsewhere" }),
	"options": editing(1, func(c *wifi.Configuration) {
		c.Hidden, c.Metered, c.Priority, c.BSSID = true, true, 9, dot11.MAC{2, 1}
	}),
}

func TestAChangeThatCannotBeSavedChangesNothing(t *testing.T) {
	changes := map[string]func(*savingRig) error{"connect": func(r *savingRig) error { return r.Connect(2) }}
	for name, change := range networkChanges {
		changes[name] = change
	}
	for name, change := range changes {
		t.Run(name, func(t *testing.T) {
			r := bootWithFile(t, handWritten)
			file, networks, rows := r.file(), r.networks(), r.cli("LIST_NETWORKS")
			broadcasts := 0
			r.phone.OnBroadcast(func(intent activity.Intent) {
				switch intent.Action {
				case wifi.ActionNetworkStateChanged, wifi.ActionConfiguredNetworksChanged:
					broadcasts++
				}
			})
			r.failSaves(0)
			assert.ErrorContains(t, change(r), "try again")
			r.Sleep(10 * time.Second)
			assert.Zero(t, broadcasts)
			assert.True(t, r.agrees())
			assert.Equal(t, networks, r.networks())
			assert.Equal(t, rows, r.cli("LIST_NETWORKS"))
			r.cli("SAVE_CONFIG") // shows every key that the supplicant holds
			assert.Equal(t, file, r.file())

			r.mend()
			require.NoError(t, change(r))
			assert.NotEqual(t, file, r.file())
			assert.NotContains(t, r.file(), "wifistack-")
		})
	}
}

func TestAChangeThatIsCutShortIsDoneWhollyOrNotAtAll(t *testing.T) {
	mishaps := map[string]func(*savingRig){"the second save fails": func(r *savingRig) { r.failSaves(1) }}
	for command := range strings.FieldsSeq("SAVE_CONFIG SET_NETWORK REMOVE_NETWORK DISABLE_NETWORK ENABLE_NETWORK") {
		mishaps[command+" hangs"] = func(r *savingRig) { r.hangOnce(command) }
	}
	// settled returns the file of a supplicant that has started again.
	settled := func(r *savingRig) string {
		r.mend()
		r.inject(worldfile.ClearFaults{})
		r.Sleep(time.Minute)
		require.NoError(t, r.Disable(time.Minute))
		require.NoError(t, r.Enable(time.Minute))
		r.Sleep(time.Minute)
		return r.file()
	}
	before := settled(bootWithFile(t, handWritten))
	for name, change := range networkChanges {
		undisturbed := bootWithFile(t, handWritten)
		require.NoError(t, change(undisturbed))
		after := settled(undisturbed)
		for mishap, strike := range mishaps {
			t.Run(name+" when "+mishap, func(t *testing.T) {
				r := bootWithFile(t, handWritten)
				strike(r)
				want := after
				err := change(r)
				if err != nil {
					want = before
				}
				assert.Equal(t, want, settled(r), "the change returned %v", err)
			})
		}
	}
}

func TestAReadOnlyFileIsLeftAlone(t *testing.T) {
	const text = "update_config=0\n" + handWritten
	office := worldfile.Builtin().AccessPoints[1]
	r := bootWithFile(t, text,
		worldfile.Network{SSID: office.SSID, Security: office.Security, Passphrase: office.Passphrase},
		worldfile.Network{SSID: "Away", Hidden: true})
	given := []dot11.SSID{"Campus", "HomeNet", "Away", office.SSID}
	require.Equal(t, given, r.ssids())
	assert.True(t, r.networks()[2].Hidden)
	assert.True(t, r.logged("no change to the networks will be saved"))
	_, err := ask(r.phone.Host().Spawn("wpa_cli", 0), "SAVE_CONFIG")
	require.EqualError(t, err, "SAVE_CONFIG failed")

	networks := r.networks()
	for name, change := range networkChanges {
		assert.ErrorContains(t, change(r), "says update_config=0; make that update_config=1", name)
		assert.Equal(t, networks, r.networks(), name)
	}

	assert.Contains(t, r.mustSh("cmd wifi connect-network CoffeeShop open"), "Warning: the network is not saved")
	r.awaitAccessPoint("coffeeshop", 10*time.Second)
	assert.Equal(t, append(given, "CoffeeShop"), r.ssids())
	r.mustSh("cmd wifi forget-network 4")
	r.awaitAccessPoint("home", time.Minute)

	_, err = r.Join(wifi.Configuration{SSID: "CoffeeShop"}, time.Minute)
	require.NoError(t, err)
	r.cli("RECONFIGURE")
	assert.Equal(t, given, r.ssids())
	r.powerHome(false)
	r.inject(worldfile.Kill{Process: hal.SupplicantService})
	r.awaitAccessPoint(office.Name, time.Minute)
	require.NoError(t, r.Close())
	assert.Equal(t, text, r.file())
}

func TestSavingFollowsTheFilesUpdateConfigLine(t *testing.T) {
	r := bootWithFile(t, handWritten)
	r.mustSh("cmd wifi add-network First open")
	assert.Contains(t, r.file(), "First", "a file without the line is saved to")

	locked := strings.Replace(r.file(), "update_config=1", "update_config=0", 1)
	require.NoError(t, os.WriteFile(r.path, []byte(locked), 0o600))
	require.ErrorContains(t, r.try("cmd wifi add-network Second open"), "update_config=0")
	assert.Equal(t, locked, r.file())

	require.NoError(t, os.WriteFile(r.path, []byte("update_config=1\n"+handWritten), 0o600))
	r.mustSh("cmd wifi add-network Third open")
	saved, err := config.Load(r.path)
	require.NoError(t, err)
	assert.Len(t, saved.Networks, 5)
}

func TestHotspotSettingsThatCannotBeSavedLeaveTheHotspotOn(t *testing.T) {
	r := bootWithFile(t, handWritten)
	r.mustSh("cmd wifi start-softap Old open")
	// Nobody can rename a file over a folder, not even root.
	path := filepath.Join(filepath.Dir(r.path), "softap.conf")
	require.NoError(t, os.Remove(path))
	require.NoError(t, os.Mkdir(path, 0o700))
	for _, err := range []error{r.try("cmd wifi start-softap Hot open"), r.StartHotspot(hot, time.Minute)} {
		assert.Regexp(t, "write /data/misc/wifi/softap.conf: [a-z ]+; .*try again", err)
	}
	r.Sleep(time.Minute)
	assert.EqualValues(t, "Old", r.phone.Status().Hotspot)
}

func TestACopyOfAReadOnlyTemplateIsNotWrittenTo(t *testing.T) {
	const text = "update_config=0\n"
	dir, desc := t.TempDir(), worldfile.Builtin()
	template := filepath.Join(dir, "phone", "system", "etc", "wifi", "wpa_supplicant.conf")
	require.NoError(t, os.MkdirAll(filepath.Dir(template), 0o700))
	require.NoError(t, os.WriteFile(template, []byte(text), 0o600))
	desc.Devices[0].Networks = []worldfile.Network{{SSID: "CoffeeShop"}}
	w, err := emulator.Boot(desc, emulator.Options{Dir: dir})
	require.NoError(t, err)
	defer w.Close()
	_, err = w.Phones()[0].Wifi().AwaitConnection(time.Minute)
	require.NoError(t, err)
	copied, err := os.ReadFile(filepath.Join(dir, "phone", hal.ConfigFile))
	require.NoError(t, err)
	assert.Equal(t, text, string(copied))
}
