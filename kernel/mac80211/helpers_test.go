package mac80211_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/cfg80211/cfg80211test"
	"github.com/wifistack/wifistack/kernel/mac80211"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/sim/simtest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const beaconInterval = 102400 * time.Microsecond

// world is an access point and a station, each with a kernel of its own.
type world struct {
	ether
	t         testing.TB
	ap, phone *node
}

// node is one interface, with the radio and the kernel that it belongs to.
type node struct {
	control
	w       *world
	core    *cfg80211.Core
	ns      *netdev.Namespace
	hw      *hardware
	events  *cfg80211test.Events
	addr    dot11.MAC
	device  *netdev.Device
	packets []string    // the payloads that reached the network stack
	updates []dot11.MAC // the stations that layer 2 updates announced there
	network network     // an access point's
}

// control is a [cfg80211.Control] with the further methods for which nl80211 asserts.
type control interface {
	cfg80211.Control
	StartCAC(cfg80211.ChannelDef) error
	ReportRadar(cfg80211.ChannelDef) error
	SwitchChannel(cfg80211.ChannelSwitch) error
	SetRates([]cfg80211.RateMask) error
	SetQoSMap(*cfg80211.QoSMap) error
	SetNoAck(uint16) error
	SetMulticastToUnicast(bool) error
	SetFourAddress(bool) error
	SetTxPower(dot11.DBm) error
	AddStream(cfg80211.Stream) error
	DelStream(uint8) error
	ChooseKey(cfg80211.KeyChoice) error
	SendFrame(cfg80211.MgmtFrame, bool) (cfg80211.Cookie, error)
	RemainOnChannel(dot11.Freq, time.Duration) (cfg80211.Cookie, error)
	CancelStay(cfg80211.Cookie) error
	SetRunning(bool) error
	SetMonitorFlags(cfg80211.MonitorFlags) error
}

// newWorld returns one whose access point has not started. Both kernels are in Germany.
func newWorld(tb testing.TB) *world {
	w := &world{t: tb, ether: ether{kernel: simtest.NewHost(tb).Kernel(), signal: -30}}
	w.ap, w.phone = w.newNode(cfg80211.AP), w.newNode(cfg80211.Station)
	return w
}

// joined returns a world whose station has joined a network.
func joined(tb testing.TB, n network) *world {
	w := newWorld(tb)
	w.ap.start(n)
	w.phone.join(cfg80211.AssocRequest{})
	return w
}

func (w *world) newNode(kind cfg80211.IfType) *node { return w.newNodeOf(describe(), kind) }

func (w *world) newNodeOf(desc *cfg80211.Description, kind cfg80211.IfType) *node {
	radio := &node{w: w, ns: new(netdev.Namespace), hw: &hardware{ether: &w.ether}}
	radio.core, radio.events = cfg80211.New(w.kernel, radio.ns), cfg80211test.NewEvents(w.kernel.Scheduler())
	radio.core.SetListener(radio.events.Listen)
	require.NoError(w.t, radio.core.SetCountry("DE"))
	addr := dot11.MAC{2, 0, 0, 0, byte(len(w.radios)), 0}
	radio.hw.device = mac80211.Register(w.kernel, radio.core, desc, addr, radio.hw)
	w.radios = append(w.radios, radio.hw)
	return radio.sibling("wlan0", kind)
}

// sibling adds an interface to the same radio, and brings it up if it has a netdev.
func (n *node) sibling(name string, kind cfg80211.IfType) *node {
	info, err := n.core.AddInterface(0, cfg80211.InterfaceParams{Name: name, Type: kind})
	require.NoError(n.w.t, err)
	return n.open(info)
}

func (n *node) open(info cfg80211.InterfaceInfo) *node {
	c, err := n.core.Control(info.ID)
	require.NoError(n.w.t, err)
	s := &node{control: c.(control), w: n.w, core: n.core, ns: n.ns, hw: n.hw, events: n.events, addr: info.Addr}
	s.device = n.ns.ByName(info.Name)
	if s.device != nil {
		s.device.OnReceive(s.receive)
		require.NoError(n.w.t, s.device.SetUp(true))
	}
	return s
}

func (n *node) receive(bytes []byte) {
	packet, err := frame.ParseEthernet(bytes)
	require.NoError(n.w.t, err)
	if packet.IsLayer2Update() {
		n.updates = append(n.updates, packet.Source)
	} else {
		n.packets = append(n.packets, string(packet.Payload))
	}
}

func (w *world) settle() { w.kernel.Sleep(time.Millisecond) }

func await[E cfg80211.Event](n *node) E {
	n.w.t.Helper()
	return cfg80211test.Await[E](n.w.t, n.events)
}

// all takes the events of a type that have come.
func all[E cfg80211.Event](n *node) (events []E) {
	for {
		event, ok := cfg80211test.Take[E](n.events)
		if !ok {
			return events
		}
		events = append(events, event)
	}
}

func (n *node) scan(freq dot11.Freq) {
	require.NoError(n.w.t, n.Scan(cfg80211.ScanParams{Freqs: []dot11.Freq{freq}}))
	n.w.kernel.Sleep(scanTime + time.Millisecond)
}

func (n *node) tryJoin(request cfg80211.AssocRequest) dot11.Status {
	target := cfg80211.Target{SSID: "Lab", Freq: n.w.ap.network.span.Primary}
	require.NoError(n.w.t, n.Connect(target, request, cfg80211.Port{}))
	defer n.w.settle()
	return await[cfg80211.ConnectResult](n).Status
}

func (n *node) join(request cfg80211.AssocRequest) *node {
	require.Equal(n.w.t, dot11.StatusSuccess, n.tryJoin(request))
	return n
}

func (n *node) send(to dot11.MAC, payload string) { n.sendFrom(n.addr, to, payload) }

// sendFrom sends an IPv4 packet. Its DSCP is in the payload's second byte, so plain text has one from 8 to 30.
func (n *node) sendFrom(from, to dot11.MAC, payload string) {
	packet := frame.Ethernet{Destination: to, Source: from, Type: frame.EtherTypeIPv4, Payload: []byte(payload)}
	buffer := packet.Append(nil)
	require.NoError(n.w.t, n.device.Transmit(buffer))
	clear(buffer) // as exec uses its buffers again
	n.w.settle()
}

// inject sends a frame from no radio, on the access point's channel.
func (w *world) inject(f frame.Frame) {
	w.carry(nil, mac80211.Tx{Bytes: f.Bytes(), Freq: w.ap.Info().Channel.Freq})
	w.settle()
}

// action returns an Action frame between the access point and the station.
func (w *world) action(from, to *node, body ...byte) frame.Frame {
	return frame.Frame{Header: frame.Management(frame.KindAction, to.addr, from.addr, w.ap.addr), Body: body}
}

// sentFrame is a frame as the hardware got it.
type sentFrame struct {
	frame.Frame
	tx mac80211.Tx
}

func (w *world) frames(kinds ...frame.Kind) (frames []sentFrame) {
	for _, tx := range w.sent {
		if f, _ := frame.Parse(tx.Bytes); slices.Contains(kinds, f.Kind) {
			frames = append(frames, sentFrame{f, tx})
		}
	}
	return frames
}

func (w *world) last(kinds ...frame.Kind) sentFrame {
	w.t.Helper()
	frames := w.frames(kinds...)
	require.NotEmpty(w.t, frames, "%v", kinds)
	return frames[len(frames)-1]
}

func (w *world) lastData() sentFrame { return w.last(frame.KindData, frame.KindQoSData) }

// newKey returns a key whose two ends are alike, even in TKIP's keys for each direction.
func newKey(cipher dot11.Cipher, index cfg80211.KeyIndex, peer dot11.MAC) cfg80211.Key {
	return cfg80211.Key{
		KeyID: cfg80211.KeyID{Index: index, Peer: peer}, Cipher: cipher,
		Data: slices.Repeat([]byte{'a' + byte(index)}, crypt.KeyLen(cipher)),
	}
}

func (w *world) addPairwise(cipher dot11.Cipher) {
	require.NoError(w.t, w.ap.AddKey(newKey(cipher, 0, w.phone.addr)))
	require.NoError(w.t, w.phone.AddKey(newKey(cipher, 0, w.ap.addr)))
}

// addGroup gives both ends a group key, and has the access point send with it.
func (w *world) addGroup(cipher dot11.Cipher, index cfg80211.KeyIndex) {
	require.NoError(w.t, w.ap.AddKey(newKey(cipher, index, dot11.MAC{})))
	require.NoError(w.t, w.phone.AddKey(newKey(cipher, index, dot11.MAC{})))
	require.NoError(w.t, w.ap.SetDefaultKey(index))
}

func around(primary dot11.Freq, width dot11.Width) phy.Span {
	span, _ := phy.Around(primary, width)
	return span
}

func channel(s phy.Span) cfg80211.ChannelDef {
	return cfg80211.ChannelDef{Freq: s.Primary, HT: true, Width: s.Width, Center1: s.Center1, Center2: s.Center2}
}
