//go:build linux && !portable

package disguise

import (
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
	"github.com/wifistack/wifistack/kernel/netdev"
)

// ifreq is the argument of an ioctl about an interface.
type ifreq struct {
	call *seccomp.Call
	// dev is nil if the name is not a twin's.
	dev *netdev.Device
	// value is the union that follows the name.
	value []byte
}

func (d *Disguise) ioctlRules() []seccomp.Rule {
	return []seccomp.Rule{
		d.onTwin(unix.SIOCGIFHWADDR, hardwareAddress),
		d.onTwin(unix.SIOCETHTOOL, d.ethtool),
		d.onTwin(unix.SIOCSIFFLAGS, consulting(setFlags)),
		d.onTwin(unix.SIOCSIFHWADDR, setAddress),
		d.onTwin(unix.SIOCSIFMTU, consulting(func(r ifreq) error { return checkMTU(r.dev, order.Uint32(r.value)) })),
		d.onIoctl(unix.SIOCBRADDIF, consulting(d.addPort)),
	}
}

func (d *Disguise) onIoctl(request uint32, answer func(ifreq) seccomp.Result) seccomp.Rule {
	const size = 40
	return seccomp.OnIoctl(request, request, func(call *seccomp.Call) seccomp.Result {
		raw, err := call.Read(2, size)
		if err != nil {
			return seccomp.Proceed
		}
		dev := d.NamespaceOf(call).ByName(unix.ByteSliceToString(raw[:unix.IFNAMSIZ-1]))
		return answer(ifreq{call, dev, raw[unix.IFNAMSIZ:]})
	})
}

func (d *Disguise) onTwin(request uint32, answer func(ifreq) seccomp.Result) seccomp.Rule {
	return d.onIoctl(request, func(r ifreq) seccomp.Result {
		if r.dev == nil {
			return seccomp.Proceed
		}
		return answer(r)
	})
}

// consulting fails a request that the driver refuses, and leaves any other to the host's kernel.
func consulting(consult func(ifreq) error) func(ifreq) seccomp.Result {
	return func(r ifreq) seccomp.Result {
		if !r.call.Privileged(unix.CAP_NET_ADMIN) {
			return seccomp.Proceed
		}
		refusal := consult(r)
		if refusal != nil {
			return seccomp.Outcome(refusal)
		}
		return seccomp.Proceed
	}
}

// hardwareAddress gives a monitor's link type, which libpcap takes from here.
func hardwareAddress(r ifreq) seccomp.Result {
	if r.dev.Link() == netdev.Ethernet {
		return seccomp.Proceed
	}
	addr := r.dev.Addr()
	answer := append(order.AppendUint16(nil, uint16(r.dev.Link())), addr[:]...)
	return seccomp.Outcome(r.call.WriteAt(r.call.Args[2]+unix.IFNAMSIZ, answer))
}

// setAddress cannot leave a monitor's to the host's kernel, which would want the type of a veth.
func setAddress(r ifreq) seccomp.Result {
	switch {
	case !r.call.Privileged(unix.CAP_NET_ADMIN):
		return seccomp.Proceed
	case netdev.Link(order.Uint16(r.value)) != r.dev.Link():
		return seccomp.Outcome(unix.EINVAL)
	}
	return seccomp.Outcome(r.dev.SetAddr(dot11.MAC(r.value[2:])))
}

func setFlags(r ifreq) error {
	if order.Uint16(r.value)&unix.IFF_UP == 0 {
		return nil
	}
	return r.dev.SetUp(true)
}

func (d *Disguise) addPort(r ifreq) error {
	port := d.NamespaceOf(r.call).ByIndex(netdev.Index(order.Uint32(r.value)))
	if port == nil {
		return nil
	}
	return checkBridging(port)
}
