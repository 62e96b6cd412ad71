//go:build linux && !portable

package release

import (
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/manager"
)

var deviceFolder = promise{"device.txt",
	"Read and write the phone's files as the release did. A new form must still open the old one, and lose none of it."}

// The files that a phone keeps, within its folder.
const (
	supplicantFile = "data/misc/wifi/wpa_supplicant.conf"
	softAPFile     = "data/misc/wifi/softap.conf"
)

// limit is virtual time.
const limit = time.Minute

func TestAStoredDeviceFolderOpensWhole(t *testing.T) {
	t.Parallel()
	for _, r := range releases(t) {
		report(t, deviceFolder.check(t, r, observeDevices(t, r, r.path("device"))))
	}
}

// Each break stands for a phone that misreads a line.
func TestTheDeviceGuardCanFail(t *testing.T) {
	t.Parallel()
	broken := copyFolder(t, firstRelease.path("device"))
	for file, edits := range map[string][]string{
		supplicantFile: {"\tscan_ssid=1\n", "", "correct-horse", "incorrect-horse"},
		softAPFile:     {`"channel":0`, `"channel":1`},
	} {
		path := filepath.Join(broken, "phone", file)
		writeFile(t, path, strings.NewReplacer(edits...).Replace(readFile(t, path)))
	}
	deviceFolder.assertLost(t, deviceFolder.check(t, firstRelease, observeDevices(t, firstRelease, broken)),
		`phone lists "Attic".Hidden = true`, `phone joins "HomeNet" with wpa2`,
		`phone keeps in network "Attic": scan_ssid=1`, `phone shares "Zoë \"shares\"" with wpa2 on 2437 MHz`)
}

func copyFolder(t *testing.T, from string) string {
	to := t.TempDir()
	require.NoError(t, os.CopyFS(to, os.DirFS(from)))
	return to
}

// observeDevices uses copies of a folder in the release's device.yaml, whose routers know the passphrases.
func observeDevices(t *testing.T, r release, folder string) facts {
	desc, err := worldfile.Load(r.path("device.yaml"))
	require.NoError(t, err)
	observed := facts{}
	for _, device := range desc.Devices {
		phone := storedPhone{t, device.Name, observed}
		alone := worldfile.World{Country: desc.Country, Devices: []worldfile.Device{device}}
		saved := copyFolder(t, folder)
		phone.boot(alone, saved, phone.list("lists"), phone.save)
		phone.readFiles(saved)
		phone.boot(alone, saved, phone.list("lists after a save"))

		// The copy that has been through a save is used, so that a passphrase lost in it shows.
		withRouters := alone
		withRouters.AccessPoints = desc.AccessPoints
		withRouters.Devices = []worldfile.Device{device, {Name: "guest", Position: worldfile.Position{X: 1}}}
		phone.boot(withRouters, saved, phone.join, phone.share)
	}
	return observed
}

// storedPhone notes what one phone makes of its files.
type storedPhone struct {
	t        *testing.T
	name     string
	observed facts
}

// use is something done in a booted world, with the phone's WifiManager.
type use func(*emulator.World, *manager.Manager)

func (p storedPhone) boot(desc worldfile.World, dir string, uses ...use) {
	w, err := emulator.Boot(desc, emulator.Options{Dir: dir, Seed: 1})
	require.NoError(p.t, err, "a released device folder must open")
	defer func() { assert.NoError(p.t, w.Close()) }()
	phone := w.Phones()[0]
	require.NoError(p.t, phone.Explain(phone.Wifi().Enable(limit)), "a released device folder must open")
	for _, use := range uses {
		use(w, phone.Wifi())
	}
}

func (p storedPhone) networks(m *manager.Manager) []wifi.Configuration {
	networks, err := m.ConfiguredNetworks()
	require.NoError(p.t, err)
	return networks
}

func (p storedPhone) list(verb string) use {
	return func(_ *emulator.World, m *manager.Manager) {
		for _, network := range p.networks(m) {
			p.observed.addValue(p.name+" "+verb+" "+quote(network.SSID), reflect.ValueOf(network))
		}
		hotspot, err := m.WifiApConfiguration()
		assert.NoError(p.t, err)
		p.observed.addValue(p.name+" "+verb+" hotspot", reflect.ValueOf(hotspot))
	}
}

// save has both files written again.
func (p storedPhone) save(_ *emulator.World, m *manager.Manager) {
	_, err := m.Save(wifi.Configuration{SSID: "Added"})
	assert.NoError(p.t, err)
	hotspot, err := m.WifiApConfiguration()
	assert.NoError(p.t, err)
	assert.NoError(p.t, m.SetWifiApConfiguration(hotspot))
}

var networkBlock = regexp.MustCompile(`(?s)network=\{\n\s*ssid=([^\n]*)\n(.*?)\}\n`)

func (p storedPhone) readFiles(dir string) {
	text := readFile(p.t, filepath.Join(dir, p.name, supplicantFile))
	require.Contains(p.t, text, `ssid="Added"`, "the file was not saved")
	for _, block := range networkBlock.FindAllStringSubmatch(strings.Replace(text, `"Added"`, "", 1), -1) {
		for line := range strings.Lines(block[2]) {
			if ssid := block[1]; ssid != "" {
				p.observed.add("%s keeps in network %s: %s", p.name, ssid, strings.TrimSpace(line))
			}
		}
	}
	for line := range strings.Lines(networkBlock.ReplaceAllString(text, "")) {
		if setting := strings.TrimSpace(line); setting != "" {
			p.observed.add("%s keeps %s", p.name, setting)
		}
	}
	p.observed.addJSON(p.t, p.name+" keeps softap.conf", readFile(p.t, filepath.Join(dir, p.name, softAPFile)))
}

// join joins each saved network by its number alone, so all else comes from the file.
func (p storedPhone) join(w *emulator.World, m *manager.Manager) {
	for _, network := range p.networks(m) {
		assert.NoError(p.t, m.Connect(network.ID))
		for deadline := w.Now() + limit; w.Now() < deadline; w.Sleep(time.Second) {
			status := w.Phones()[0].Status()
			if status.Connected() && status.SSID == network.SSID {
				p.observed.add("%s joins %s with %s", p.name, quote(network.SSID), network.Security)
				break
			}
		}
	}
}

// share starts the stored hotspot, and has another phone join it.
func (p storedPhone) share(w *emulator.World, m *manager.Manager) {
	stored, err := m.WifiApConfiguration()
	assert.NoError(p.t, err)
	assert.NoError(p.t, m.SetWifiApEnabled(nil, true))
	w.Sleep(limit)
	network := wifi.Configuration{SSID: stored.SSID, Security: stored.Security, Passphrase: stored.Passphrase}
	network.Hidden = stored.Hidden
	info, err := w.Phones()[1].Wifi().Join(network, limit)
	if assert.NoError(p.t, err, "the guest of %s's hotspot", p.name) {
		p.observed.add("%s shares %s with %s on %d MHz", p.name, quote(info.SSID), info.Security, info.Frequency)
	}
}

func quote(ssid dot11.SSID) string { return strconv.Quote(string(ssid)) }
