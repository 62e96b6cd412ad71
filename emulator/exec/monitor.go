//go:build linux && !portable

package exec

import (
	"encoding/binary"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
	"github.com/wifistack/wifistack/emulator/internal/sniffer"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/sim/air"
)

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

// rule starts the flow of frames when a packet socket is bound to hwsim0.
func (h *airMonitor) rule() seccomp.Rule {
	return seccomp.On(unix.SYS_BIND, func(call *seccomp.Call) seccomp.Result {
		if !h.tapped && h.isBoundBy(call) {
			h.tapped = true
			h.air.Tap(h.show)
		}
		return seccomp.Proceed
	}, seccomp.Equal(2, unix.SizeofSockaddrLinklayer))
}

func (h *airMonitor) isBoundBy(call *seccomp.Call) bool {
	addr, err := call.Read(1, unix.SizeofSockaddrLinklayer)
	family, index := binary.NativeEndian.Uint16(addr), netdev.Index(binary.NativeEndian.Uint32(addr[4:]))
	return err == nil && family == unix.AF_PACKET && index == h.dev.Index()
}

func (h *airMonitor) show(t air.Transmission) {
	if t.Repeat { // mac80211_hwsim sends each frame once
		return
	}
	header := sniffer.Header(t, t.Signal())
	h.dev.Receive(append(header.Append(nil), t.Bytes...))
}
