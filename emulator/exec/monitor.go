package exec

import (
	"encoding/binary"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/internal/radiotap"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/sim/air"
)

// monitorRules selects the calls by which a capture program opens an interface.
func (m *machine) monitorRules() []seccomp.Rule {
	return []seccomp.Rule{
		seccomp.OnIoctl(unix.SIOCGIFHWADDR, unix.SIOCGIFHWADDR, m.hardwareAddress),
		seccomp.On(unix.SYS_BIND, func(call *seccomp.Call) seccomp.Result {
			m.monitor.noticeBind(call)
			return seccomp.Proceed
		}, seccomp.Equal(2, unix.SizeofSockaddrLinklayer)),
	}
}

// airMonitor is hwsim0, which shows every frame on every channel, as
// mac80211_hwsim's does. It sends nothing.
type airMonitor struct {
	dev *netdev.Device
	air *air.Medium
	// tapped is set by the first packet socket. Until then frames cost nothing here.
	tapped bool
}

func newAirMonitor(ns *netdev.Namespace, medium *air.Medium) (*airMonitor, error) {
	h := &airMonitor{air: medium}
	var err error
	h.dev, err = ns.Register("hwsim0", dot11.MAC{0x12}, h)
	if err != nil {
		return nil, err
	}
	h.dev.SetLink(netdev.Radiotap)
	return h, h.dev.SetUp(true)
}

func (*airMonitor) Open() error     { return nil }
func (*airMonitor) Stop()           {}
func (*airMonitor) Transmit([]byte) {}

// noticeBind starts the flow of frames if the call binds a packet socket to hwsim0.
func (h *airMonitor) noticeBind(call *seccomp.Call) {
	if h.tapped {
		return
	}
	addr, err := call.Read(1, unix.SizeofSockaddrLinklayer)
	if err != nil || binary.NativeEndian.Uint16(addr) != unix.AF_PACKET || netdev.Index(binary.NativeEndian.Uint32(addr[4:])) != h.dev.Index() {
		return
	}
	h.tapped = true
	h.air.Tap(func(t air.Transmission) {
		if t.Repeat { // mac80211_hwsim sends each frame once
			return
		}
		header := radiotap.Header{TSF: t.Time, Freq: t.Freq, Rate: phy.Rate(t.Rate), Signal: t.Signal()}
		h.dev.Receive(append(header.Append(nil), t.Bytes...))
	})
}

// hardwareAddress answers SIOCGIFHWADDR for a monitor interface. libpcap takes
// the link type from it, and the host's kernel would say that a veth is Ethernet.
func (m *machine) hardwareAddress(call *seccomp.Call) seccomp.Result {
	name, err := call.Read(2, unix.IFNAMSIZ)
	if err != nil {
		return seccomp.Proceed
	}
	dev := m.namespaceOf(call).ByName(unix.ByteSliceToString(name))
	if dev == nil || dev.Link() != netdev.Radiotap {
		return seccomp.Proceed
	}
	addr := dev.Addr()
	answer := binary.NativeEndian.AppendUint16(name, uint16(dev.Link()))
	return seccomp.Outcome(call.Write(2, append(answer, addr[:]...)))
}
