package supplicant_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/supplicant/config"
	"github.com/wifistack/wifistack/supplicant/ctrl"
	"github.com/wifistack/wifistack/supplicant/internal/support"
)

type setting struct{ name, value string }

// unmet gives each setting of some classes a value that the file may hold, and that the daemon does not live up to.
func unmet(t *testing.T, table support.Table, changes func(string, string) bool, classes ...support.Class) []setting {
	candidates := []string{"1", "0", "2", "10", `"hunter2"`, "02:00:00:00:09:00", "ab", "PEAP"}
	var all []setting
	for _, name := range namesOf(table, classes...) {
		name = strings.Replace(name, "*", "be_aifs", 1)
		taken := slices.DeleteFunc(slices.Clone(candidates), func(value string) bool { return !changes(name, value) })
		require.True(t, len(taken) > 0 || name == "cred", name)
		// A switch may have no such value: one is the default, and the other what the daemon does.
		for _, value := range taken {
			if _, found := table.Check(name, value); found {
				all = append(all, setting{name, value})
				break
			}
		}
	}
	require.NotEmpty(t, all)
	return all
}

func lines(settings []setting) (text string) {
	for _, s := range settings {
		text += s.name + "=" + s.value + "\n"
	}
	return text
}

func changesGlobal(name, value string) bool {
	c := new(config.Config)
	before, _ := c.Get(name)
	err := c.Set(name, value)
	now, _ := c.Get(name)
	return err == nil && now != before
}

func changesNetwork(name, value string) bool {
	n := new(config.Network)
	err := n.Set(name, value)
	return err == nil && len(n.Names()) > 0
}

func TestEverySettingWithoutEffectIsKeptAndToldOnce(t *testing.T) {
	globals := unmet(t, support.Global, changesGlobal, support.Inert)
	settings := unmet(t, support.Network, changesNetwork, support.Inert, support.OtherKind)
	const blocks = "cred={\nmilenage=\"hunter2\"\n}\nblob-base64-ca={\nSGVsbG8=\n}\n"
	r := start(t, "update_config=1\n"+lines(globals)+blocks+strings.Repeat(network(lines(settings)), 2))
	r.do("SAVE_CONFIG")

	log, saved := r.log(), r.savedConfig()
	for _, s := range append(globals, setting{name: "cred"}) {
		assert.Equal(t, 1, strings.Count(log, configFile+": "+s.name+" has no effect: "), s.name)
		assert.Regexp(t, "\n"+s.name+"[=-]", saved)
	}
	for _, s := range settings {
		assert.Equal(t, 1, strings.Count(log, configFile+", network 0, 1: "+s.name+" has no effect: "), s.name)
		assert.Equal(t, 2, strings.Count(saved, "\t"+s.name+"="), s.name)
	}
	assert.NotContains(t, log, "hunter2")
}

func TestEveryCommandForAnInertSettingFailsAndChangesNothing(t *testing.T) {
	r := start(t, "update_config=1\n"+network("disabled=1"))
	r.do("SAVE_CONFIG")
	before := r.savedConfig()
	for _, s := range unmet(t, support.Global, changesGlobal, support.Inert) {
		assert.Equal(t, ctrl.Fail, r.ask("SET %s %s", s.name, s.value))
		assert.Contains(t, r.log(), "SET failed: "+s.name+" has no effect: ")
	}
	for _, s := range unmet(t, support.Network, changesNetwork, support.Inert) {
		assert.Equal(t, ctrl.Fail, r.ask("SET_NETWORK 0 %s %s", s.name, s.value))
		assert.Contains(t, r.log(), "SET_NETWORK failed: "+s.name+" has no effect: ")
	}
	for _, command := range []string{
		"SET mac_addr 3", "SET ap_scan 7", "SET sae_pwe 3", `SET bgscan "learn:30"`, `SET bgscan "simple:soon"`,
		"SET ctrl_interface /elsewhere", "SET_NETWORK 0 mac_addr -2", "SET_NETWORK 0 psk ext:home",
	} {
		assert.Equal(t, ctrl.Fail, r.ask("%s", command), command)
	}
	r.do("SAVE_CONFIG")
	assert.Equal(t, before, r.savedConfig())
}

func TestWhatTheDaemonDoesAnywayIsTakenInSilence(t *testing.T) {
	r := start(t, "ctrl_interface=/sockets/\np2p_go_intent=7\nfast_reauth=1\n"+network("disabled=1", "disable_he=1"))
	r.do("SET okc 0", "SET p2p_disabled 1", "SET max_num_sta 128", "SET sae_groups 19", `SET bgscan ""`,
		"SET_NETWORK 0 ocv 0", "SET_NETWORK 0 owe_group 19", "SET_NETWORK 0 mac_addr -1", "SET_NETWORK 0 identity NULL")
	assert.NotContains(t, r.log(), "effect")
	assert.NotContains(t, r.ask(status), "unsupported")
}

func TestAClientSeesWhatHasNoEffect(t *testing.T) {
	r := start(t, network("disabled=1"))
	r.do(`SET_NETWORK 0 pin "hunter2"`, "SET sae_groups 20 19")
	assert.Equal(t, []string{
		"<4>pin has no effect: the EAP methods are PEAP, TTLS and TLS, with keys from files",
		"<4>sae_groups takes effect only in part: only group 19 is implemented, so a list without it rules out SAE",
	}, r.during(time.Second, "<4>"))
	assert.Equal(t, "pin sae_groups", r.status("unsupported_settings"))

	r.writeConfig("ctrl_interface=/run\nmac_addr=9\n" + strings.Repeat(network("disabled=1", "ocv=1"), 10))
	r.do("RECONFIGURE")
	warnings := r.during(time.Second, "<4>"+configFile)
	require.Len(t, warnings, 3)
	assert.Contains(t, warnings[0], `: this value of ctrl_interface has no effect: `)
	assert.Contains(t, warnings[1], ": this value of mac_addr has no effect: the styles are")
	assert.Contains(t, warnings[2], ", network 0, 1, 2, 3, 4, 5, 6, 7 and 2 more: ocv has no effect")
	assert.Equal(t, "ctrl_interface mac_addr ocv", r.status("unsupported_settings"))
}

func TestSAEGroupsWithout19LeaveTheOtherWaysIn(t *testing.T) {
	for groups, want := range map[string]string{"21 19": "SAE", "21": "WPA2-PSK"} {
		conf := "sae_groups=" + groups + "\n" + network(wpa3, "key_mgmt=SAE WPA-PSK")
		r := start(t, conf, accessPoint(1, dot11.WPA2WPA3))
		r.await(connected)
		assert.Equal(t, want, r.status("key_mgmt"))
	}
	r := start(t, "sae_groups=21\n"+network(wpa3), accessPoint(1, dot11.WPA3))
	assert.Contains(t, r.await("Skipping"), "sae_groups rules out 19")
}
