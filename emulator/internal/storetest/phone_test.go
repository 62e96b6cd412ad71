package storetest

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/shell"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/manager"
)

var (
	home   = worldfile.Network{SSID: "HomeNet", Security: dot11.WPA2, Passphrase: "correct-horse"}
	campus = worldfile.Network{
		SSID: "Campus", Security: dot11.Enterprise,
		EAP: worldfile.EAP{Method: worldfile.TLS, Identity: "ana@uni.example"},
	}
	routers = []worldfile.AccessPoint{
		{SSID: home.SSID, Security: home.Security, Passphrase: home.Passphrase},
		{SSID: campus.SSID, Security: campus.Security, Users: []worldfile.User{{Identity: campus.EAP.Identity}}},
	}
)

// phone is the one phone of a world.
type phone struct {
	*manager.Manager
	t       *testing.T
	world   *emulator.World
	android worldfile.Android
}

func boot(t *testing.T, device worldfile.Device, options emulator.Options) phone {
	device.Name, options.Seed = "phone", 1
	world, err := emulator.Boot(worldfile.World{AccessPoints: routers, Devices: []worldfile.Device{device}}, options)
	require.NoError(t, err)
	p := phone{Manager: world.Phones()[0].Wifi(), t: t, world: world, android: device.Android}
	world.Sleep(time.Second)
	return p
}

func (p phone) close() { require.NoError(p.t, p.world.Close()) }

func (p phone) shell(format string, args ...any) {
	output, err := shell.Run(p.world.Phones()[0], fmt.Sprintf(format, args...))
	require.NoError(p.t, err, output)
}

func (p phone) networks() []wifi.Configuration {
	list, err := p.ConfiguredNetworks()
	require.NoError(p.t, err)
	return list
}

func (p phone) network(ssid dot11.SSID) wifi.Configuration {
	list := p.networks()
	at := slices.IndexFunc(list, func(c wifi.Configuration) bool { return c.SSID == ssid })
	require.GreaterOrEqual(p.t, at, 0, "%s is not saved", ssid)
	return list[at]
}

func (p phone) save(config wifi.Configuration) {
	_, err := p.Save(config)
	require.NoError(p.t, err)
}

func (p phone) update(ssid dot11.SSID, change func(*wifi.Configuration)) {
	config := p.network(ssid)
	change(&config)
	require.NoError(p.t, p.UpdateNetwork(config))
}

// join shows that a network's secrets and certificates are there.
func (p phone) join(ssid dot11.SSID) {
	require.NoError(p.t, p.Connect(p.network(ssid).ID))
	for range 100 {
		p.world.Sleep(100 * time.Millisecond)
		if status := p.world.Phones()[0].Status(); status.Connected() && status.SSID == ssid {
			return
		}
	}
	require.Fail(p.t, "cannot join", "%s", ssid)
}

// stored describes all that the user has had the phone store.
func (p phone) stored() (lines []string) {
	for _, c := range p.networks() {
		lines = append(lines, fmt.Sprintf("%s %s disabled=%t private=%t metered=%t",
			c.SSID, c.Security, c.Status == wifi.StatusDisabled, c.Private, c.Metered))
	}
	slices.Sort(lines)
	hotspot, err := p.WifiApConfiguration()
	require.NoError(p.t, err)
	if !strings.HasPrefix(string(hotspot.SSID), "AndroidAP") { // which the phone has made up
		lines = append(lines, fmt.Sprintf("hotspot %s %s", hotspot.SSID, hotspot.Passphrase))
	}
	if p.android == worldfile.Android15 {
		suggestions, err := p.NetworkSuggestions()
		require.NoError(p.t, err)
		for _, s := range suggestions {
			lines = append(lines, fmt.Sprintf("suggestion %s %s", s.SSID, s.Passphrase))
		}
	}
	return lines
}

// many returns networks that no router offers, each with a passphrase of its own.
func many(count int) (networks []worldfile.Network) {
	for i := range count {
		networks = append(networks, worldfile.Network{
			SSID: dot11.SSID(fmt.Sprint("net", i)), Security: dot11.WPA2, Passphrase: fmt.Sprintf("pass-%08d", i),
		})
	}
	return networks
}
