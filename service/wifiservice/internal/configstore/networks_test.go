package configstore

import (
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/sim"
)

func newHost(t *testing.T) *sim.Host {
	t.Helper()
	sched, err := sim.New(sim.Config{})
	require.NoError(t, err)
	t.Cleanup(sched.Close)
	return sched.NewHost("phone", t.TempDir())
}

func put(t *testing.T, host *sim.Host, path, contents string) {
	t.Helper()
	require.NoError(t, os.MkdirAll(filepath.Dir(host.Path(path)), 0o700))
	require.NoError(t, os.WriteFile(host.Path(path), []byte(contents), 0o600))
}

func contents(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

func open(t *testing.T, host *sim.Host) (*Networks, []*network.Config) {
	t.Helper()
	store, configs, err := OpenNetworks(host)
	require.NoError(t, err)
	return store, configs
}

func openSample(t *testing.T, name string) (*sim.Host, *Networks, []*network.Config) {
	t.Helper()
	host := newHost(t)
	put(t, host, SharedFile, contents(t, "testdata/"+name))
	store, configs := open(t, host)
	return host, store, configs
}

func described(id int, ssid dot11.SSID, security dot11.Security, passphrase string) *network.Config {
	c := network.FromConfiguration(wifi.Configuration{SSID: ssid, Security: security, Passphrase: passphrase})
	c.ID = wifi.NetworkID(id)
	return c
}

func summary(configs []*network.Config) (lines []string) {
	for _, c := range configs {
		line := fmt.Sprintf("%s %s %q", c.Key(), c.SecurityWords(), c.Passphrase)
		if c.Stored.Unusable != "" {
			line += " unusable"
		}
		lines = append(lines, line)
	}
	return lines
}

func TestStoreOfAndroid15Loads(t *testing.T) {
	_, store, configs := openSample(t, "android15.xml")
	assert.Equal(t, []string{
		`"Home"WPA_PSK wpa2-psk/wpa3-sae^ "fish & chips"`,
		`"Campus"WPA_EAP wpa2-enterprise/wpa3 enterprise^ ""`,
		`"Vault"SAE wpa3-sae "" unusable`,
		`"Wapi"WAPI_PSK wapi-psk "12345678" unusable`,
		`62656c6c07NONE open/owe^ ""`,
		`c0ffeeOWE owe ""`,
		`"Future"type-20 unknown "" unusable`,
	}, summary(configs))
	home := configs[0]
	assert.True(t, home.Metered)
	assert.Equal(t, wifi.RandomizationAuto, home.MACRandomization)
	assert.Equal(t, configs[1].Key(), home.Status.ConnectChoice)
	assert.Equal(t, "{10.1.0.9/16 10.1.0.1 [10.1.0.1 10.1.0.2]}",
		fmt.Sprintf("{%s %s %s}", home.Static.Address, home.Static.Gateway, home.Static.DNS))
	assert.Equal(t, network.DisabledByWrongPassword, configs[4].Status.Reason)
	assert.Equal(t, network.Enabled, configs[5].Status.State, "a temporary state ends with the boot")
	require.Len(t, store.Warnings(), 4)
	assert.Equal(t, SharedFile+`:5: "Home"WPA_PSK: kept, but without effect here: ProxySettings, SaeIsH2eOnlyMode`,
		store.Warnings()[0])
}

func TestStoreOfAndroid10Loads(t *testing.T) {
	_, store, configs := openSample(t, "android10.xml")
	assert.Equal(t, []string{
		`"Old"WPA_PSK wpa2-psk/wpa3-sae^ "password1"`, `"Old"SAE wpa3-sae "another"`, `"Printer"WEP wep "abcde"`,
		`"Cafe"NONE open/owe^ ""`, `"Work"WPA_EAP wpa2-enterprise/wpa3 enterprise^ "" unusable`,
	}, summary(configs))
	assert.Equal(t, network.Enabled, configs[0].Status.State, "the reason is no longer known")
	assert.Equal(t, wifi.RandomizationNone, configs[0].MACRandomization)
	assert.Equal(t, "da:a1:19:00:00:01", store.StoredMAC(configs[3].Key()).String())
}

func TestSavingLosesNothing(t *testing.T) {
	for _, name := range []string{"android10.xml", "android15.xml"} {
		host, store, configs := openSample(t, name)
		for _, c := range configs {
			c.RebootsSinceLastUse = 3
			store.Stage(c)
		}
		require.NoError(t, store.Flush())
		const added = `<int name="NumRebootsSinceLastUse" value="3" />` + "\n"
		saved := contents(t, host.Path(SharedFile))
		assert.Equal(t, len(configs), strings.Count(saved, added))
		assert.Equal(t, contents(t, "testdata/"+name), strings.ReplaceAll(saved, added, ""))
	}
}

func TestChangesToAForeignNetworkAreReadBack(t *testing.T) {
	host, store, configs := openSample(t, "android15.xml")
	home, vault := configs[0], configs[2]
	home.Metered, home.Static, home.Security[0].Disabled = false, wifi.DhcpInfo{}, true
	vault.Passphrase = "known now"
	vault.Static.Address = netip.MustParsePrefix("10.0.0.2/8")
	require.NoError(t, store.Commit(configs, nil))

	_, again := open(t, host)
	assert.False(t, again[0].Metered)
	assert.Zero(t, again[0].Static)
	assert.Equal(t, home.Security, again[0].Security)
	assert.Equal(t, `"Vault"SAE wpa3-sae "known now"`, summary(again)[2])
	saved := contents(t, host.Path(SharedFile))
	assert.Contains(t, saved, `<boolean name="SaeIsH2eOnlyMode" value="true" />`)
	assert.NotContains(t, saved, "EncryptedData")
	// Android reads this section by position.
	assert.Contains(t, saved, `DHCP</string>`+"\n"+`<string name="ProxySettings">STATIC`)
	assert.Contains(t, again[2].Stored.XML, `STATIC</string>
<string name="LinkAddress">10.0.0.2</string>
<int name="LinkPrefixLength" value="8" />
<null name="GatewayAddress" />
<string-array name="DNSServers" num="0" />
<string name="ProxySettings">NONE`)
}

func TestNewWEPKeyReplacesTheOneInUse(t *testing.T) {
	host, store, configs := openSample(t, "android10.xml")
	configs[2].Passphrase = "0102030405"
	require.NoError(t, store.Commit(configs[2:3], nil))
	_, again := open(t, host)
	assert.Equal(t, "0102030405", again[2].Passphrase)
}

func TestAnyBytesRoundTrip(t *testing.T) {
	host := newHost(t)
	store, _ := open(t, host)
	configs := []*network.Config{
		described(0, "\x00\xff\n}", dot11.WPA3, "caf\xe9 \xff"),
		described(1, ` "<é>" &#1; `, dot11.WPA2, `"a&b" <!-- c`),
		described(2, "c0ffee", dot11.WPA2, strings.Repeat("aB", 32)),
		described(3, "\U0010ff01\uffff", dot11.WPA3, strings.Repeat("ab", 32)),
		described(4, `"`, dot11.WEP, `"abc"`),
		described(5, "\r\n", dot11.OWE, ""),
	}
	configs[5].Shared = false
	configs[1].Status.ConnectChoice = configs[0].Key()
	require.NoError(t, store.Commit(configs, nil))
	_, again := open(t, host)
	assert.Equal(t, configs, again)
	assert.Contains(t, contents(t, host.Path(UserFile)), "0d0aOWE-0")
	info, err := os.Stat(host.Path(SharedFile))
	require.NoError(t, err)
	assert.Equal(t, os.FileMode(0o600), info.Mode())
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	sample := contents(t, "testdata/android15.xml")
	_, _, want := openSample(t, "android15.xml")
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(
		strings.Replace(sample, "utf-8", "utf-16", 1))
	require.NoError(t, err)
	for name, text := range map[string]string{
		"BOM": "\ufeff" + sample, "CRLF": strings.ReplaceAll(sample, "\n", "\r\n"), "UTF-16": utf16,
		"blanks": "\n" + strings.ReplaceAll(sample, "\n", " \t\n\n  "),
	} {
		host := newHost(t)
		put(t, host, SharedFile, text)
		_, got := open(t, host)
		assert.Equal(t, want, got, name)
	}
}

func TestDamageIsReportedByLine(t *testing.T) {
	sample := contents(t, "testdata/android15.xml")
	_, tail, _ := strings.Cut(sample, "</NetworkList>")
	for _, c := range []struct{ from, to, problem string }{
		{"fish &amp; chips", "fish &chips", "&amp;"},
		{"fish &amp; chips", "fish <chips> x", "&lt;"},
		{"fish", "f\xefsh", "UTF-8"},
		{`Home&quot;</string>`, `Home&quot;`, "</string> is missing"},
		{`&quot;Home&quot;`, `Home`, "in quotes"},
		{`"MeteredHint" value="true"`, `"MeteredHint" value="yes"`, "true or false"},
		{`<int name="CreatorUid"`, `<long name="CreatorUid"`, "must be <int>"},
		{`value="1000"`, `value="many"`, "whole number"},
		{"06:11:22:33:44:55", "06:11", "an address"},
		{"10.1.0.9", "10.1.0", "an address"},
		{`Length" value="16"`, `Length" value="33"`, "0 to 32"},
		{`"Version" value="3"`, `"Version" value="4"`, "versions 1 to 3"},
		{"</NetworkStatus>", "</Status>", "is closed by"},
		{"<NetworkStatus>", "=======\n<NetworkStatus>", "text outside"},
		{"</NetworkList>" + tail, "", "ends inside <NetworkList>"},
		{sample, "", "empty"},
	} {
		t.Run(c.problem, func(t *testing.T) {
			host := newHost(t)
			put(t, host, SharedFile, strings.Replace(sample, c.from, c.to, 1))
			_, _, err := OpenNetworks(host)
			var damage *LineError
			require.ErrorAs(t, err, &damage)
			assert.Equal(t, SharedFile, damage.Path)
			above, _, _ := strings.Cut(sample, c.from)
			assert.Equal(t, 1+strings.Count(above, "\n"), damage.Line)
			assert.Contains(t, damage.Problem, c.problem)
			assert.NotContains(t, err.Error(), "chips")
		})
	}
}

func TestFileDamagedSinceItWasReadIsLeftAlone(t *testing.T) {
	host, store, configs := openSample(t, "android15.xml")
	put(t, host, SharedFile, "<WifiConfigStoreData>\n<half")
	var damage *LineError
	require.ErrorAs(t, store.Commit(nil, []wifi.NetworkID{0}), &damage)
	store.Stage(configs[1])
	require.ErrorAs(t, store.Flush(), &damage)
	assert.Equal(t, "<WifiConfigStoreData>\n<half", contents(t, host.Path(SharedFile)))

	require.NoError(t, os.Remove(host.Path(SharedFile)))
	require.NoError(t, store.Flush())
	_, again := open(t, host)
	assert.Equal(t, summary(configs), summary(again), "the refused removal did not happen")
}

func TestRepeatedNetworkIsKeptAndForgottenWithTheFirst(t *testing.T) {
	host := newHost(t)
	store, _ := open(t, host)
	require.NoError(t, store.Commit([]*network.Config{
		described(0, "Twice", dot11.WPA2, "first one"), described(1, "Twice", dot11.WPA2, "second one"),
	}, nil))
	store, configs := open(t, host)
	require.Len(t, configs, 1)
	configs[0].Hidden = true
	require.NoError(t, store.Commit(configs, nil))
	assert.Contains(t, contents(t, host.Path(SharedFile)), "second one")
	require.NoError(t, store.Commit(nil, []wifi.NetworkID{0}))
	assert.NotContains(t, contents(t, host.Path(SharedFile)), "Twice")
}

func TestLargeStoreTakesChangesInItsJournal(t *testing.T) {
	host := newHost(t)
	store, _ := open(t, host)
	var configs []*network.Config
	for i := range smallStore + 10 {
		configs = append(configs, described(i, dot11.SSID(fmt.Sprint("net", i)), dot11.Open, ""))
		require.NoError(t, store.Commit(configs[i:], nil))
	}
	configs[1].Hidden, configs[2].SSID, configs[3].Shared = true, "renamed", false
	require.NoError(t, store.Commit(configs[1:4], []wifi.NetworkID{0}))
	assert.Equal(t, smallStore, strings.Count(contents(t, host.Path(SharedFile)), "<Network>"))
	journal := contents(t, host.Path(journalFile))
	put(t, host, journalFile, journal+"<Change>\n<Netw") // cut short by a kill

	store, again := open(t, host)
	assert.ElementsMatch(t, summary(configs[1:]), summary(again))
	assert.True(t, again[0].Hidden)
	require.NoError(t, store.Commit(nil, []wifi.NetworkID{0}))
	store, again = open(t, host)
	assert.ElementsMatch(t, summary(configs[2:]), summary(again))

	journal = contents(t, host.Path(journalFile))
	require.NoError(t, store.Flush())
	assert.NoFileExists(t, host.Path(journalFile))
	assert.Contains(t, contents(t, host.Path(UserFile)), "net3")
	put(t, host, journalFile, journal) // as if killed before it was removed
	_, again = open(t, host)
	assert.ElementsMatch(t, summary(configs[2:]), summary(again))
}

// Whatever is read can be changed, written and read again.
func FuzzStore(f *testing.F) {
	f.Add(contents(f, "testdata/android10.xml"))
	f.Add(contents(f, "testdata/android15.xml"))
	f.Add(oldSoftAP)
	f.Add(foreignSuggestions)
	f.Fuzz(func(t *testing.T, text string) {
		root, err := parseStore("store", []byte(text), keepAll)
		if err != nil {
			var damage *LineError
			require.ErrorAs(t, err, &damage)
			require.Positive(t, damage.Line)
			return
		}
		again, err := parseStore("store", []byte(root.String()), keepAll)
		require.NoError(t, err)
		require.Equal(t, root.String(), again.String())
		(&reader{}).softAP(root.child("SoftAp"))
		(&reader{}).apps(root)
		for _, element := range root.child("NetworkList").all("Network") {
			r := &reader{}
			c := load(r, element).config
			if r.err != nil {
				continue
			}
			require.Equal(t, element.String(), encodeNetwork(c).String())
			c.Metered, c.SSID, c.Status.HasEverConnected = !c.Metered, "other", !c.Status.HasEverConnected
			changed := r.network(encodeNetwork(c))
			require.NoError(t, r.err)
			require.Equal(t, c.Configuration(), changed.Configuration())
		}
	})
}
