package nl80211_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlclient"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/cfg80211/cfg80211test"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/netlink"
	"github.com/wifistack/wifistack/kernel/nl80211"
	"github.com/wifistack/wifistack/kernel/nl80211/nl80211test"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
)

var lab = cfg80211test.Lab()

// rig is a program and nl80211, on the fake core.
type rig struct {
	*program
	host  *sim.Host
	bus   *netlink.Bus
	core  *nl80211test.Core
	wlan0 *nl80211test.Interface
}

func newRig(t *testing.T) *rig {
	host, ns := simtest.NewHost(t), new(netdev.Namespace)
	r := &rig{host: host, bus: netlink.New(host.Kernel(), ns), core: nl80211test.NewCore(host.Kernel(), ns, lab)}
	require.NoError(t, nl80211.Register(r.bus, r.core))
	r.program, r.wlan0 = newProgram(t, host, r.bus), r.core.Devices[0]
	return r
}

func (r *rig) aboutLab() *nlattr.Builder {
	return r.iface.Attrs().MAC(linux.NL80211_ATTR_MAC, lab.BSSID).Bytes(linux.NL80211_ATTR_SSID, []byte(lab.SSID)).
		U32(linux.NL80211_ATTR_WIPHY_FREQ, uint32(lab.Freq))
}

func TestEachCommandKeepsItsFlags(t *testing.T) {
	r := newRig(t)
	r.wlan0.State.Up = false
	app, err := nlclient.Open(r.host.Spawn("app", 10001), r.bus.Dial)
	require.NoError(t, err)
	for _, command := range nl80211.Commands() {
		if command.Admin {
			assert.ErrorIs(t, app.Do(command.ID, r.iface.Attrs()), linux.EPERM, command.Name)
		} else {
			assert.Regexp(t, "^GET_", command.Name, "only reading is open to all")
		}
		if command.NeedsUp {
			assert.ErrorIs(t, r.Do(command.ID, r.iface.Attrs()), linux.ENETDOWN, command.Name)
			assert.ErrorIs(t, r.Do(command.ID, nil), linux.EINVAL, command.Name)
			assert.ErrorIs(
				t,
				r.Do(command.ID, nlattr.New().U32(linux.NL80211_ATTR_IFINDEX, 99)),
				linux.ENODEV,
				command.Name,
			)
		}
	}
}

func TestAnUnsupportedCommandIsNamedInTheLog(t *testing.T) {
	r := newRig(t)
	assert.ErrorIs(t, r.Do(linux.NL80211_CMD_RELOAD_REGDB, r.iface.Attrs()), linux.EOPNOTSUPP)
	logs := r.host.Logs(0, sim.NoWait)
	require.Len(t, logs, 1)
	assert.Equal(t, "RELOAD_REGDB from program is not supported", logs[0].Message)

	r.bus.ClearWarnOnce()
	assert.ErrorIs(t, r.Do(linux.NL80211_CMD_RELOAD_REGDB, r.iface.Attrs()), linux.EOPNOTSUPP)
	assert.Len(t, r.host.Logs(0, sim.NoWait), len(logs)+1)
}

// The tables have the refusals of a full radio. The fake has less to offer.
func TestAPlainRadioRefusesMore(t *testing.T) {
	p, macros := player{kernel: emulated{program: newRig(t).program}}, map[string]string{}
	readRows(t, "common.inc", macros)
	for _, r := range parseRows(t, "the test", `
		EINVAL wlan0 ASSOCIATE $lab CIPHER_SUITE_GROUP=0xfac02
		EINVAL wlan0 START_SCHED_SCAN
		EINVAL wlan0 FRAME FRAME=xd000+$up+x0409 WIPHY_FREQ=2412 OFFCHANNEL_TX_OK
		EOPNOTSUPP wlan0 SET_WIPHY WIPHY_RTS_THRESHOLD=500
		EOPNOTSUPP wlan0 SET_INTERFACE 4ADDR=1
		EOPNOTSUPP wlan0 SET_QOS_MAP
		EOPNOTSUPP wlan0 RADAR_DETECT WIPHY_FREQ=5260
		EOPNOTSUPP wlan0 REMAIN_ON_CHANNEL WIPHY_FREQ=2412 DURATION=100`, macros) {
		assert.Equal(t, r.result, p.play(r), r.command)
	}
}

func TestASplitDumpCoversOnlyTheRadioAskedFor(t *testing.T) {
	m := newMachine(t, simtest.NewHost(t), nil)
	for range 2 {
		_, err := cfg80211test.NewDriver(m.Kernel(), m.core)
		require.NoError(t, err)
	}
	p := newProgram(t, m.Host, m.bus)
	parts, err := p.Dump(
		linux.NL80211_CMD_GET_WIPHY,
		nlattr.New().U32(linux.NL80211_ATTR_WIPHY, 1).Flag(linux.NL80211_ATTR_SPLIT_WIPHY_DUMP, true),
	)
	require.NoError(t, err)
	assert.Greater(t, len(parts), 3)
	for _, part := range parts {
		assert.Equal(t, "phy1", part.Text(linux.NL80211_ATTR_WIPHY_NAME))
	}
	whole, err := p.Dump(linux.NL80211_CMD_GET_WIPHY, nil)
	require.NoError(t, err)
	assert.Len(t, whole, 2)
}

func TestTheRadioIsDescribedUnderTheRulesInForce(t *testing.T) {
	r := newRig(t)
	radio, err := r.iface.Radio()
	require.NoError(t, err)
	assert.Contains(t, radio.Channels, nlclient.Channel{
		Freq: 5260, MaxPower: 20, NoIR: true, Radar: true, CACMillis: 60_000,
		No40Above: true, No40Below: true,
	})
	assert.Equal(t, []dot11.Cipher{dot11.CipherCCMP, dot11.CipherBIP}, radio.Ciphers)
	assert.Zero(t, radio.Features&linux.NL80211_FEATURE_SAE, "the fake has none")

	require.NoError(t, r.SetCountry("us"))
	assert.Equal(t, "US", r.await(linux.NL80211_CMD_REG_CHANGE).Text(linux.NL80211_ATTR_REG_ALPHA2))
	radio, err = r.iface.Radio()
	require.NoError(t, err)
	assert.Contains(t, radio.Channels, nlclient.Channel{Freq: 2472, Disabled: true})
}

func TestAnotherNamespaceIsOutOfSight(t *testing.T) {
	r := newRig(t)
	require.NoError(t, r.core.MoveWiphy(0, new(netdev.Namespace)))
	for _, command := range []uint8{linux.NL80211_CMD_GET_WIPHY, linux.NL80211_CMD_GET_INTERFACE} {
		parts, err := r.Dump(command, nil)
		require.NoError(t, err)
		assert.Empty(t, parts)
		assert.ErrorIs(t, r.Do(command, r.iface.Attrs()), linux.ENODEV)
	}
	r.wlan0.Emit(0, cfg80211.BeaconsLost{})
	_, heard := r.events.Get(time.Second)
	assert.False(t, heard)
}

func TestInterfaceSettingsRoundTrip(t *testing.T) {
	r := newRig(t)
	require.NoError(t, r.iface.SetTxPower(7))
	require.NoError(t, r.iface.SetPowerSave(true))
	state, err := r.Get(linux.NL80211_CMD_GET_POWER_SAVE, r.iface.Attrs())
	require.NoError(t, err)
	assert.EqualValues(t, linux.NL80211_PS_ENABLED, state.U32(linux.NL80211_ATTR_PS_STATE))

	added, err := r.Get(linux.NL80211_CMD_NEW_INTERFACE, r.iface.Attrs().Text(linux.NL80211_ATTR_IFNAME, "mon0").
		U32(linux.NL80211_ATTR_IFTYPE, linux.NL80211_IFTYPE_MONITOR).Flag(linux.NL80211_ATTR_SOCKET_OWNER, true))
	require.NoError(t, err)
	assert.Equal(t, added, r.await(linux.NL80211_CMD_NEW_INTERFACE))
	require.NoError(
		t,
		r.Do(
			linux.NL80211_CMD_SET_WIPHY,
			nlattr.New().U32(linux.NL80211_ATTR_WIPHY, 0).U32(linux.NL80211_ATTR_WIPHY_FREQ, 2462),
		),
	)
	all, err := nlclient.Interfaces(r.Client)
	require.NoError(t, err)
	assert.Equal(t, dot11.DBm(7), all[0].TxPower)
	assert.Equal(t, dot11.Freq(2462), all[1].Freq)

	r.Close()
	r.host.Scheduler().Settle()
	assert.Len(t, r.core.Devices, 1, "the monitor ends with its socket")
}

// Whatever the attributes, each command is answered and the kernel carries on.
func FuzzRequests(f *testing.F) {
	ap := nlattr.New().Bytes(linux.NL80211_ATTR_BEACON_HEAD, lab.Beacon()).U32(linux.NL80211_ATTR_BEACON_INTERVAL, 100).
		U32(linux.NL80211_ATTR_DTIM_PERIOD, 1).
		U32(linux.NL80211_ATTR_WIPHY_FREQ, 2437).U32(linux.NL80211_ATTR_IFTYPE, linux.NL80211_IFTYPE_AP)
	peer := nlattr.New().
		MAC(linux.NL80211_ATTR_MAC, lab.BSSID).
		Bytes(linux.NL80211_ATTR_SSID, []byte("Lab")).
		U16(linux.NL80211_ATTR_STA_AID, 1).
		U16(linux.NL80211_ATTR_STA_LISTEN_INTERVAL, 1).
		U8(linux.NL80211_ATTR_STA_SUPPORTED_RATES, 2).
		U8(linux.NL80211_ATTR_KEY_IDX, 0).
		Bytes(linux.NL80211_ATTR_KEY_DATA, make([]byte, 16)).
		U32(linux.NL80211_ATTR_KEY_CIPHER, uint32(dot11.CipherCCMP)).
		U16(linux.NL80211_ATTR_REASON_CODE, 3).
		U32(linux.NL80211_ATTR_AUTH_TYPE, 0).
		U32(linux.NL80211_ATTR_SCHED_SCAN_INTERVAL, 1).
		Bytes(linux.NL80211_ATTR_FRAME, lab.Beacon()).
		U16(linux.NL80211_ATTR_CONTROL_PORT_ETHERTYPE, linux.ETH_P_PAE)
	commands := nl80211.Commands()
	var every []byte
	for n := range commands {
		if commands[n].ID != linux.NL80211_CMD_DEL_INTERFACE {
			every = append(every, byte(n))
		}
	}
	f.Add(every, []byte{})
	f.Add(every, []byte(peer.U32(linux.NL80211_ATTR_WIPHY_FREQ, 2437).List()))
	f.Add(append(every, every...), append([]byte(ap.List()), peer.List()...))
	f.Fuzz(func(t *testing.T, order, attrs []byte) {
		if len(attrs) > 16<<10 || len(order) > 200 {
			t.Skip()
		}
		n := newNetwork(t, dot11.Open)
		n.scan()
		for _, pick := range order {
			command, all := commands[int(pick)%len(commands)], n.iface.Attrs()
			for a := range nlattr.List(attrs).All() {
				all.Bytes(a.Type, a.Data)
			}
			if command.Do {
				require.NotErrorIs(t, n.Do(command.ID, all), sim.ErrTimeout)
			} else {
				_, err := n.Dump(command.ID, all)
				require.NotErrorIs(t, err, sim.ErrTimeout)
			}
			n.proc.Sleep(time.Duration(pick/64) * 50 * time.Millisecond)
		}
		n.Close()
		n.proc.Sleep(10 * time.Second)
	})
}
