//go:build linux && !portable

package exec_test

import (
	"fmt"
	"os"
	osexec "os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlnames"
)

// The first two tests pass on Linux 6.1 too, with radios=2 and WIFISTACK_TEST_INSIDE=1.

// hwsim returns the number in the acknowledgement: a radio's, or a negative errno.
func (s *rawSocket) hwsim(command uint8, b *nlattr.Builder) int {
	s.Helper()
	s.send(s.familyRequest("MAC80211_HWSIM"))
	family := attrs(s.receive()[0]).U16(unix.CTRL_ATTR_FAMILY_ID)
	s.send(s.message(family, unix.NLM_F_ACK, command, b))
	return int(int32(order.Uint32(s.receive()[0].Data)))
}

func interfacesOf(t *testing.T, radio int) (names []string) {
	t.Helper()
	entries, _ := os.ReadDir(fmt.Sprintf("/sys/class/mac80211_hwsim/hwsim%d/net", radio))
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func output(t *testing.T, command string) string {
	t.Helper()
	words := strings.Fields(command)
	out, err := osexec.Command(words[0], words[1:]...).CombinedOutput()
	require.NoError(t, err, "%s: %s", command, out)
	return string(out)
}

func TestRadiosComeAndGoWhileRunning(t *testing.T) {
	inside(t, func() {
		s, attrs := dial(t), nlattr.New
		_, unserved := os.Stat(debugfs + "/phy0/hwsim/ps") // without FUSE
		plain := s.hwsim(nlnames.HwsimNewRadio, nil)
		require.GreaterOrEqual(t, plain, 2)
		assert.Equal(t, []string{"wlan2"}, interfacesOf(t, plain))
		assert.Contains(t, output(t, "iw dev wlan2 info"), fmt.Sprintf("addr 02:00:00:00:%02x:00", plain))
		if unserved == nil {
			assert.DirExists(t, fmt.Sprint(debugfs, "/phy", plain))
		}

		special := s.hwsim(nlnames.HwsimNewRadio, nlattr.Array(attrs(), nlnames.HwsimCipherSupport, dot11.CipherCCMP).
			Text(nlnames.HwsimRadioName, "special").Flag(nlnames.HwsimNoVif, true).U32(nlnames.HwsimChannels, 2).
			Flag(nlnames.HwsimSupportP2PDevice, true).U32(nlnames.HwsimIfTypeSupport, 1<<unix.NL80211_IFTYPE_STATION))
		assert.Equal(t, plain+1, special)
		assert.Empty(t, interfacesOf(t, special))
		info := output(t, "iw phy special info")
		assert.Regexp(t, `Supported Ciphers:\s+\* CCMP-128 \(00-0f-ac:4\)\s+Available`, info)
		assert.Regexp(t, `Supported interface modes:\s+\* managed\s+\* monitor\s+\* P2P-device\s+Band`, info)
		assert.Contains(t, info, "#channels <= 2")
		assert.Contains(t, info, "max # scan SSIDs: 255")

		assert.Zero(t, s.hwsim(nlnames.HwsimDelRadio, attrs().Text(nlnames.HwsimRadioName, "special")))
		assert.Zero(t, s.hwsim(nlnames.HwsimDelRadio, attrs().U32(nlnames.HwsimRadioID, uint32(plain))))
		assert.NoDirExists(t, fmt.Sprint("/sys/class/mac80211_hwsim/hwsim", plain))
		assert.NoDirExists(t, fmt.Sprint(debugfs, "/phy", plain))
		assert.NotContains(t, output(t, "ip link"), "wlan2")
	})
}

func TestHwsimRefusesWhatLinuxDoes(t *testing.T) {
	inside(t, func() {
		const newRadio, delRadio, getRadio = nlnames.HwsimNewRadio, nlnames.HwsimDelRadio, nlnames.HwsimGetRadio
		s, attrs := dial(t), nlattr.New
		for _, row := range []struct {
			name    string
			command uint8
			attrs   *nlattr.Builder
			want    unix.Errno
		}{
			{"no channel", newRadio, attrs().U32(nlnames.HwsimChannels, 0), unix.EINVAL},
			{"a short number", newRadio, attrs().U8(nlnames.HwsimChannels, 1), unix.ERANGE},
			{"a flag with a value", newRadio, attrs().U8(nlnames.HwsimNoVif, 1), unix.ERANGE},
			{"unknown rules", newRadio, attrs().U32(nlnames.HwsimRegCustomReg, 9), unix.EINVAL},
			{"a group's address", newRadio, attrs().MAC(nlnames.HwsimPermAddr, dot11.Broadcast()), unix.EINVAL},
			{"no type", newRadio, attrs().U32(nlnames.HwsimIfTypeSupport, 0), unix.EINVAL},
			{"a monitor", newRadio, attrs().U32(nlnames.HwsimIfTypeSupport, 1<<6|1<<2), unix.EINVAL},
			{"half a cipher", newRadio, attrs().U16(nlnames.HwsimCipherSupport, 4), unix.EINVAL},
			{"an unknown cipher", newRadio, attrs().U32(nlnames.HwsimCipherSupport, 4), unix.EINVAL},
			{"removing nothing", delRadio, nil, unix.EINVAL},
			{"removing a stranger", delRadio, attrs().U32(nlnames.HwsimRadioID, 99), unix.ENODEV},
			{"removing by a strange name", delRadio, attrs().Text(nlnames.HwsimRadioName, "x"), unix.ENODEV},
			{"asking for nothing", getRadio, nil, unix.EINVAL},
			{"asking for a stranger", getRadio, attrs().U32(nlnames.HwsimRadioID, 99), unix.ENODEV},
			{"an unknown command", 7, nil, unix.EOPNOTSUPP},
		} {
			assert.Equal(t, -int(row.want), s.hwsim(row.command, row.attrs), row.name)
		}
		for _, name := range []string{"phy0", "phy99"} { // these get the usual name instead
			id := s.hwsim(newRadio, attrs().Text(nlnames.HwsimRadioName, name).MAC(nlnames.HwsimPermAddr, dot11.MAC{6}))
			addr := output(t, fmt.Sprintf("cat /sys/class/ieee80211/phy%d/macaddress", id))
			assert.Equal(t, "06:00:00:00:00:00\n", addr)
		}
	})
}

func TestHwsimShowsInTheTrace(t *testing.T) {
	forEachUser(t, func(u user) {
		cmd := u.exec("--wire", "--radios", "2", "--", "exec.test", "-test.run", "TestHwsimRefusesWhatLinuxDoes")
		cmd.Env = append(cmd.Env, insideVariable+"=1")
		assert.Regexp(u, `(?s)hwsim_new_radio_nl.*HWSIM_CMD_NEW_RADIO.*RADIO_NAME.*phy99`, u.succeed(cmd))
	})
}

const helperVariable = "WIFISTACK_TEST_NEW_RADIO"

func TestARadioIsMadeInItsCallersNamespace(t *testing.T) {
	if os.Getenv(helperVariable) != "" {
		s := dial(t)
		output(t, "iw dev") // another program there, which ends first
		assert.Equal(t, []string{"wlan0"}, interfacesOf(t, s.hwsim(nlnames.HwsimNewRadio, nil)))
		return
	}
	forEachUser(t, func(u user) {
		s := u.shell()
		s.run("ip netns add away")
		s.run(insideVariable + "=1 " + helperVariable + "=1 ip netns exec away exec.test -test.run " + t.Name())
		s.shows("ip netns exec away iw dev", "phy#1\n")
		s.run("ip netns del away")
		assert.NotContains(u, s.run("iw phy"), "phy1", "it ends with the namespace")
	})
}
