package configmanager

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configstore"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
)

const (
	released       = "../../../../internal/release/testdata/releases/949fb77/device/phone"
	supplicantFile = "/data/misc/wifi/wpa_supplicant.conf"
)

func (p *phone) boot(networks ...wifi.Configuration) {
	p.t.Helper()
	require.NoError(p.t, Provision(p.host, networks))
	require.NoError(p.t, p.restart())
}

func (p *phone) listing() (lines []string) {
	for _, c := range p.SavedNetworks() {
		line := fmt.Sprintf("%s|%s|%s", c.SSID, c.SavedSecurity(), c.Passphrase)
		add := func(set bool, word string) {
			if set {
				line += "|" + word
			}
		}
		add(c.Hidden, "hidden")
		add(c.Metered, "metered")
		add(!c.AllowAutojoin, "manual")
		add(!c.Shared, "private")
		add(c.Status.State != network.Enabled, "disabled")
		add(c.Priority != 0, fmt.Sprint(c.Priority))
		add(!c.BSSID.IsZero(), c.BSSID.String())
		lines = append(lines, line)
	}
	return lines
}

func TestPhoneWithoutNetworksWritesNothing(t *testing.T) {
	p := newPhone(t, 1)
	p.boot()
	p.IncrementNumRebootsSinceLastUse()
	require.NoError(t, p.SaveToStore())
	assert.NoDirExists(t, p.host.Path("/data"))
}

func TestProvisionWritesOnlyWhatChanges(t *testing.T) {
	p := newPhone(t, 1)
	world := []wifi.Configuration{
		{SSID: "Home", Security: dot11.WPA2, Passphrase: "correct-horse"},
		{SSID: "Home", Security: dot11.WPA3, Passphrase: "battery-staple"},
		{SSID: "Printer", Security: dot11.WEP, Passphrase: "\x01\x02\x03\x04\x05"},
		{SSID: "Cafe", Private: true, MACRandomization: wifi.RandomizationPersistent},
	}
	p.boot(world...)
	require.NoError(t, p.AllowAutojoin(0, false))
	require.NoError(t, p.DisableNetwork(0, settings))
	require.NoError(t, p.DisableNetwork(1, settings))
	p.UpdateNetworkAfterConnect(0, false, false, -50)
	require.NoError(t, p.SaveToStore())
	for _, path := range []string{configstore.SharedFile, configstore.UserFile} {
		before, err := os.Stat(p.host.Path(path))
		require.NoError(t, err)
		p.boot(world...)
		require.NoError(t, p.SaveToStore())
		after, err := os.Stat(p.host.Path(path))
		require.NoError(t, err)
		assert.True(t, os.SameFile(before, after), path)
	}
	world[1].Passphrase = "corrected"
	p.boot(world...)
	assert.Equal(t, []string{
		"Home|wpa2-wpa3|corrected|manual", "Printer|wep|0102030405|disabled", "Cafe|open||private",
	}, p.listing())
	require.ErrorContains(t, Provision(p.host, []wifi.Configuration{{SSID: "Bad", Security: dot11.WPA2}}), `"Bad"`)
}

func TestReleasedDeviceMigratesOnce(t *testing.T) {
	p := newPhone(t, 1)
	require.NoError(t, os.CopyFS(p.host.Path("/"), os.DirFS(released)))
	original := p.read(supplicantFile)
	p.boot()
	assert.Equal(t, []string{
		"HomeNet|wpa2|correct-horse", "Office|wpa3|battery-staple|9", "CoffeeShop|open||metered", "Library|owe||manual",
		"Attic|wpa2|hidden-treasure|hidden", "Retired|wpa2|not-any-more|disabled", "Pinned|open||02:cc:00:00:00:01",
		`Café "2" #1 |wpa2|a "quote" #hash`, `\x00\xff\n}|wpa3|x\ "é" #`,
		"0123456789abcdef0123456789abcdef|wpa2|00123456", "Mixed|wpa2-wpa3|either-way", `Awkward|wpa2|one " then #hash`,
	}, p.listing())
	assert.Empty(t, p.store.Warnings())
	assert.FileExists(t, p.host.Path(configstore.SoftAPFile))
	hotspot, err := configstore.NewSoftAP(p.proc).Load()
	require.NoError(t, err)
	assert.Equal(t, wifi.APConfiguration{SSID: `Zoë "shares"`, Security: dot11.WPA2, Passphrase: `open "sesame"`},
		hotspot.APConfiguration)

	for _, c := range p.SavedNetworks() {
		require.NoError(t, p.RemoveNetwork(c.ID, settings))
	}
	p.boot()
	assert.Empty(t, p.listing())
	assert.Equal(t, original, p.read(supplicantFile))
}

func TestMigrationReadsMarksAndSaysWhatItLeaves(t *testing.T) {
	p := newPhone(t, 1)
	p.boot(wifi.Configuration{SSID: "Known", Security: dot11.WPA2, Passphrase: "the store's"})
	var conf string
	for _, block := range []string{
		`ssid="Parked" key_mgmt=NONE disabled=1 id_str="private,parked"`,
		`ssid="Forgotten" key_mgmt=NONE disabled=1 id_str="wifistack-forgotten"`,
		`ssid="Known" psk="the-old-file's"`,
		`ssid="Raw" scan_freq=2412 psk=` + strings.Repeat("ab", 32),
		`ssid="Printer" key_mgmt=NONE wep_key1="abcde" wep_tx_keyidx=1`,
		`ssid="Campus" key_mgmt=WPA-EAP identity="ana"`,
		`ssid="Hotspot" key_mgmt=NONE mode=2`,
	} {
		conf += "network={\n" + strings.ReplaceAll(block, " ", "\n") + "\n}\n"
	}
	p.put(supplicantFile, conf+"nonsense\n")
	var damage *configstore.LineError
	require.ErrorAs(t, Provision(p.host, nil), &damage)
	assert.Equal(t, strings.Count(conf, "\n")+1, damage.Line)

	p.put(supplicantFile, conf)
	p.boot()
	assert.Equal(t, []string{
		"Known|wpa2|the store's", "Raw|wpa2|" + strings.Repeat("ab", 32), "Printer|wep|abcde", "Parked|open||private",
	}, p.listing())
	assert.Regexp(t, `(?s)"Known" was not.*"Raw" was migrated without scan_freq.*"Hotspot" was not`,
		strings.Join(p.store.Warnings(), "\n"))
}

func BenchmarkBoot(b *testing.B) {
	for _, size := range []int{0, 1, 10000} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			var world []wifi.Configuration
			for i := range size {
				world = append(world, wifi.Configuration{SSID: dot11.SSID(fmt.Sprint(i))})
			}
			for b.Loop() {
				newPhone(b, 1).boot(world...)
			}
		})
	}
}
