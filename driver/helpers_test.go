package driver_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/driver"
	"github.com/wifistack/wifistack/driver/drivertest"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/cfg80211/cfg80211test"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var lab = cfg80211test.Lab()

// node is a driver on the fake air, with its interface up.
type node struct {
	cfg80211.Control
	t       testing.TB
	kernel  *sim.Process
	core    *cfg80211.Core
	ns      netdev.Namespace
	radio   *drivertest.Radio
	module  *driver.Module
	device  *netdev.Device
	events  *cfg80211test.Events
	packets []string // the payloads that reached the network stack
}

func newNode(tb testing.TB, kernel *sim.Process, ether *drivertest.Ether, addr dot11.MAC) *node {
	n := &node{t: tb, kernel: kernel, radio: ether.NewRadio(), events: cfg80211test.NewEvents(kernel.Scheduler())}
	n.core = cfg80211.New(kernel, &n.ns)
	n.core.SetListener(n.events.Listen)
	n.module = driver.New(kernel, driver.Config{Core: n.core, Radio: n.radio, Addr: addr})
	require.NoError(tb, n.module.Load())
	n.device = n.ns.ByName("wlan0")
	n.device.OnReceive(func(bytes []byte) {
		if packet, _ := frame.ParseEthernet(bytes); !packet.IsLayer2Update() {
			n.packets = append(n.packets, string(packet.Payload))
		}
	})
	require.NoError(tb, n.device.SetUp(true))
	var err error
	n.Control, err = n.core.Control(n.core.Interfaces()[0].ID)
	require.NoError(tb, err)
	return n
}

// newAP runs the lab's network, with just enough of a hostapd to let every station in.
func newAP(tb testing.TB, kernel *sim.Process, ether *drivertest.Ether) *node {
	n := newNode(tb, kernel, ether, lab.BSSID)
	require.NoError(tb, n.SetType(cfg80211.AP))
	require.NoError(tb, n.StartAP(lab.Settings(), cfg80211.Port{}))
	for _, kind := range []frame.Kind{
		frame.KindProbeRequest, frame.KindAuth, frame.KindAssocRequest, frame.KindReassocRequest,
	} {
		require.NoError(tb, n.RegisterFrame(uint16(kind), nil, 1))
	}
	n.core.SetListener(func(origin cfg80211.Origin, event cfg80211.Event) {
		if received, ok := event.(cfg80211.FrameReceived); ok {
			kernel.AfterFunc(0, func() { n.answer(received.Frame) })
		}
		n.events.Listen(origin, event)
	})
	return n
}

func (n *node) answer(request []byte) {
	f, _ := frame.Parse(request)
	header := func(kind frame.Kind) []byte { return frame.Management(kind, f.Addr2, lab.BSSID, lab.BSSID).Append(nil) }
	answer := frame.Auth{Transaction: 2}.Append(header(frame.KindAuth))
	if f.Kind == frame.KindProbeRequest {
		answer = append(header(frame.KindProbeResponse), lab.Beacon()[frame.HeaderLen:]...)
	}
	if f.Kind == frame.KindAssocRequest || f.Kind == frame.KindReassocRequest {
		const flags = cfg80211.Authorized | cfg80211.MFP
		aid := uint16(f.Addr2[5])
		_ = n.DelStation(f.Addr2)
		_ = n.AddStation(cfg80211.StationParams{Addr: f.Addr2, AID: aid, Mask: flags, Set: flags})
		answer = frame.AssocResponse{AID: aid}.Append(header(frame.KindAssocResponse))
	}
	_, _ = n.TxMgmt(0, answer, false)
}

// world is an access point and a station.
type world struct {
	drivertest.Ether
	ap, phone *node
}

func newWorld(tb testing.TB) *world {
	w, kernel := new(world), simtest.NewHost(tb).Kernel()
	w.ap, w.phone = newAP(tb, kernel, &w.Ether), newNode(tb, kernel, &w.Ether, dot11.MAC{2, 0, 0, 0, 0, 1})
	return w
}

func (n *node) join() *node {
	require.NoError(n.t, n.Connect(cfg80211.Target{SSID: lab.SSID, Freq: lab.Freq}, cfg80211.AssocRequest{MFP: true}, cfg80211.Port{}))
	require.Equal(n.t, dot11.StatusSuccess, cfg80211test.Await[cfg80211.ConnectResult](n.t, n.events).Status)
	return n
}

// scan returns how long a scan took.
func (n *node) scan(params cfg80211.ScanParams) time.Duration {
	start := n.kernel.Now()
	require.NoError(n.t, n.Scan(params))
	for cfg80211test.Await[cfg80211.ScanChanged](n.t, n.events).State != cfg80211.ScanResults {
		continue
	}
	return (n.kernel.Now() - start).Round(time.Millisecond)
}

func (n *node) send(to dot11.MAC, payload string) {
	packet := frame.Ethernet{Destination: to, Source: n.device.Addr(), Type: frame.EtherTypeIPv4, Payload: []byte(payload)}
	buffer := packet.Append(nil)
	require.NoError(n.t, n.device.Transmit(buffer))
	clear(buffer) // as exec uses its buffers again
	n.kernel.Sleep(time.Millisecond)
}

func pairwiseKey(peer dot11.MAC) cfg80211.Key {
	return cfg80211.Key{KeyID: cfg80211.KeyID{Peer: peer}, Cipher: dot11.CipherCCMP, Data: []byte("sixteen byte key")}
}

// secure joins, and gives both ends a pairwise key.
func (w *world) secure() *world {
	w.phone.join()
	require.NoError(w.ap.t, w.phone.AddKey(pairwiseKey(lab.BSSID)))
	require.NoError(w.ap.t, w.ap.AddKey(pairwiseKey(w.phone.device.Addr())))
	return w
}

func (w *world) inject(bytes []byte) {
	w.Inject(lab.Freq, bytes)
	w.ap.kernel.Sleep(time.Millisecond)
}

func (w *world) sent(kind frame.Kind) (frames []frame.Frame) {
	for _, tx := range w.Sent {
		if f, _ := frame.Parse(tx.Bytes); f.Kind == kind {
			frames = append(frames, f)
		}
	}
	return frames
}
