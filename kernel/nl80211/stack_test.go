package nl80211_test

import (
	"errors"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlclient"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/internal/sae"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
	"github.com/wifistack/wifistack/sim/simtest"
	"github.com/wifistack/wifistack/supplicant/hostapd"
	"github.com/wifistack/wifistack/supplicant/hostapd/hostapdtest"
)

const passphrase = "blueriver42"

// network is a router with our hostapd, and a station that the test steers.
type network struct {
	*program
	daemon     *sim.Process
	medium     *air.Medium
	ap, phone  *netdev.Device
	bss        nlclient.BSS
	handshakes rsn.Association
}

func newNetwork(t *testing.T, security dot11.Security) *network {
	host := simtest.NewHost(t)
	n := &network{medium: air.New(host.Scheduler())}
	phone := newMachine(t, host, n.medium)
	router := newMachine(t, host.Scheduler().NewHost("router", t.TempDir()), n.medium)
	n.phone = phone.addRadio(t, "wlan0", dot11.MAC{2, 0, 0, 0, 0, 1}, air.Position{})
	n.ap = router.addRadio(t, "wlan0", dot11.MAC{2, 0, 0, 1, 0, 1}, air.Position{X: 5})
	config := hostapd.Config{Interface: "wlan0", SSID: "Lab", Freq: 2437, HT: true}
	config.SetSecurity(security, passphrase)
	n.daemon = router.Spawn("hostapd", 0)
	require.NoError(
		t,
		hostapd.Start(n.daemon, hostapd.NewNL80211(n.daemon, router.bus.Dial, &router.ns), config).Wait(),
	)
	require.NoError(t, n.phone.SetUp(true))
	n.program = newProgram(t, host, phone.bus)
	return n
}

func (n *network) scan() {
	require.NoError(n.t, n.iface.TriggerScan(nlclient.Scan{SSIDs: []dot11.SSID{""}}))
	n.await(linux.NL80211_CMD_NEW_SCAN_RESULTS)
	results, err := n.iface.ScanResults()
	require.NoError(n.t, err)
	require.Len(n.t, results, 1)
	n.bss = results[0]
	n.handshakes = rsn.Association{AP: n.bss.BSSID, Station: n.iface.Addr, APElements: n.bss.IEs}
}

func (n *network) target() *nlattr.Builder {
	return n.iface.Attrs().MAC(linux.NL80211_ATTR_MAC, n.bss.BSSID).Bytes(linux.NL80211_ATTR_SSID, []byte("Lab")).
		U32(linux.NL80211_ATTR_WIPHY_FREQ, uint32(n.bss.Freq))
}

func (n *network) authenticate(kind uint32, data []byte) frame.Auth {
	require.NoError(
		n.t,
		n.Do(
			linux.NL80211_CMD_AUTHENTICATE,
			n.target().U32(linux.NL80211_ATTR_AUTH_TYPE, kind).Optional(linux.NL80211_ATTR_AUTH_DATA, data),
		),
	)
	answer, err := frame.ParseAuth(
		n.await(linux.NL80211_CMD_AUTHENTICATE).Bytes(linux.NL80211_ATTR_FRAME)[frame.HeaderLen:],
	)
	require.NoError(n.t, err)
	return answer
}

func (n *network) authenticateSAE() {
	a := &n.handshakes
	exchange, err := sae.NewClient(sae.NewPassword("Lab", passphrase, ""), a.Station, a.AP, false, n.proc.Entropy())
	for next := new(exchange.Commit()); next != nil && err == nil; {
		next, err = exchange.Receive(n.authenticate(linux.NL80211_AUTHTYPE_SAE, next.Append(nil)[2:]))
	}
	require.NoError(n.t, err)
	a.PMK, a.PMKID, _ = exchange.Keys()
}

// join does a supplicant's work. akm is 0 for an open network.
func (n *network) join(akm dot11.AKM) {
	n.scan()
	a, attrs := &n.handshakes, nlclient.OwnControlPort(n.target())
	offer := frame.RSN{Group: dot11.CipherCCMP, Pairwise: []dot11.Cipher{dot11.CipherCCMP}, AKMs: []dot11.AKM{akm}}
	if a.AKM, a.MFP = akm, akm == dot11.AKMSAE; a.MFP {
		n.authenticateSAE()
		offer.Capabilities = frame.RSNMFPCapable
		attrs.U32(linux.NL80211_ATTR_USE_MFP, linux.NL80211_MFP_REQUIRED)
	} else {
		require.Equal(n.t, dot11.StatusSuccess, n.authenticate(linux.NL80211_AUTHTYPE_OPEN_SYSTEM, nil).Status)
		a.PMK = rsn.PSK(passphrase, "Lab")
	}
	if akm != 0 {
		a.StationElements = frame.Elements{}.WithRSN(offer)
		attrs.Bytes(linux.NL80211_ATTR_IE, a.StationElements).Flag(linux.NL80211_ATTR_CONTROL_PORT, true)
	}
	require.NoError(n.t, n.Do(linux.NL80211_CMD_ASSOCIATE, attrs))
	require.Zero(n.t, n.await(linux.NL80211_CMD_CONNECT).U16(linux.NL80211_ATTR_STATUS_CODE))
	if akm != 0 {
		n.handshake()
	}
	n.proc.Sleep(10 * time.Millisecond)
}

func (n *network) handshake() {
	keys, ap := rsn.NewSupplicant(n.handshakes, n.proc.Entropy()), n.bss.BSSID
	var step rsn.Step
	for step.TK == nil {
		var err error
		step, err = keys.Receive(n.await(linux.NL80211_CMD_CONTROL_PORT_FRAME).Bytes(linux.NL80211_ATTR_FRAME))
		require.NoError(n.t, errors.Join(err, n.iface.SendEAPOL(ap, step.Send, false)))
	}
	require.NoError(n.t, n.iface.NewKey(nlclient.Key{Peer: ap, Cipher: dot11.CipherCCMP, Data: step.TK}))
	require.NoError(n.t, n.iface.NewKey(nlclient.Key{Index: step.GTK.ID, Cipher: dot11.CipherCCMP, Data: step.GTK.Key}))
	if step.IGTK != nil {
		require.NoError(
			n.t,
			n.iface.NewKey(nlclient.Key{Index: step.IGTK.ID, Cipher: dot11.CipherBIP, Data: step.IGTK.Key}),
		)
	}
	require.NoError(n.t, n.iface.Authorize(ap, true))
}

// carries reports whether a packet gets from one interface to another unchanged.
func (n *network) carries(from, to *netdev.Device, destination dot11.MAC) bool {
	packet := frame.Ethernet{
		Destination: destination,
		Source:      from.Addr(),
		Type:        frame.EtherTypeIPv4,
		Payload:     []byte("attack at dawn"),
	}.Append(nil)
	arrived := false
	defer to.OnReceive(func(got []byte) { arrived = arrived || string(got) == string(packet) })()
	_ = from.Transmit(packet) // without carrier it is refused, and so does not arrive
	n.proc.Sleep(10 * time.Millisecond)
	return arrived
}

func TestAStationJoinsOurHostapdAndPassesPackets(t *testing.T) {
	akms := map[dot11.Security]dot11.AKM{dot11.Open: 0, dot11.WPA2: dot11.AKMPSK, dot11.WPA3: dot11.AKMSAE}
	for security, akm := range akms {
		t.Run(string(security), func(t *testing.T) {
			n := newNetwork(t, security)
			var heard []byte
			n.medium.Tap(func(tx air.Transmission) { heard = append(heard, tx.Bytes...) })
			n.join(akm)

			assert.True(t, n.carries(n.phone, n.ap, n.ap.Addr()), "to the router")
			assert.True(t, n.carries(n.ap, n.phone, n.phone.Addr()), "to the phone")
			assert.True(t, n.carries(n.ap, n.phone, dot11.Broadcast()), "to all")
			if akm == 0 {
				assert.Contains(t, string(heard), "attack at dawn")
			} else {
				assert.NotContains(t, string(heard), "attack at dawn")
			}
			link, err := n.iface.Station(n.bss.BSSID)
			require.NoError(t, err)
			assert.Equal(t, n.bss.Signal, link.Signal, "the scan and the link poll agree")

			n.daemon.Terminate()
			assert.True(t, n.await(linux.NL80211_CMD_DISCONNECT).Has(linux.NL80211_ATTR_DISCONNECTED_BY_AP))
			assert.False(t, n.carries(n.phone, n.ap, n.ap.Addr()))
		})
	}
}

func TestConnectScansAndJoinsByItself(t *testing.T) {
	n := newNetwork(t, dot11.Open)
	require.NoError(t, n.Do(linux.NL80211_CMD_CONNECT, n.iface.Attrs().Bytes(linux.NL80211_ATTR_SSID, []byte("Lab"))))
	assert.Equal(t, n.ap.Addr(), n.await(linux.NL80211_CMD_CONNECT).MAC(linux.NL80211_ATTR_MAC))
	assert.True(t, n.carries(n.phone, n.ap, n.ap.Addr()))
	require.NoError(t, n.Do(linux.NL80211_CMD_DISCONNECT, n.iface.Attrs()))
	assert.False(t, n.phone.HasCarrier())
}

func TestLinksEndWithTheirSockets(t *testing.T) {
	t.Run("a station's", func(t *testing.T) {
		n := newNetwork(t, dot11.WPA2)
		n.join(dot11.AKMPSK)
		n.Close()
		n.proc.Sleep(time.Millisecond)
		assert.False(t, n.phone.HasCarrier())
	})
	t.Run("an access point's", func(t *testing.T) {
		n := newNetwork(t, dot11.WPA2)
		n.join(dot11.AKMPSK)
		n.daemon.Kill()
		assert.True(
			t,
			n.await(linux.NL80211_CMD_NOTIFY_CQM).
				Nested(linux.NL80211_ATTR_CQM).
				Has(linux.NL80211_ATTR_CQM_BEACON_LOSS_EVENT),
		)
		assert.EqualValues(
			t,
			dot11.ReasonInactivity,
			n.await(linux.NL80211_CMD_DISCONNECT).U16(linux.NL80211_ATTR_REASON_CODE),
		)
	})
}

func TestHostapdsDriverConforms(t *testing.T) {
	hostapdtest.TestDriver(t, func(t *testing.T) (*sim.Process, hostapd.Driver) {
		host := simtest.NewHost(t)
		m := newMachine(t, host, air.New(host.Scheduler()))
		m.addRadio(t, "wlan0", dot11.MAC{2, 0, 0, 1, 0, 1}, air.Position{})
		proc := host.Spawn("hostapd", 0)
		return proc, hostapd.NewNL80211(proc, m.bus.Dial, &m.ns)
	})
}
