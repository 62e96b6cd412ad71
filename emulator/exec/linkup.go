package exec

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/hwsim"
	"github.com/wifistack/wifistack/kernel/netdev"
)

// The host's kernel brings any twin up, where a radio's driver may refuse. So the
// driver is asked first. An ioctl is easy to stop for that. A request by rtnetlink
// looks like any other send, unless its socket has a number that little else has;
// those that are opened while a radio is blocked get one. Any other request is
// undone afterwards.
const (
	lowestRouteFD  = 888
	highestRouteFD = 895
)

func (m *machine) linkUpRules() []seccomp.Rule {
	ours := seccomp.Test{Arg: 0, Min: lowestRouteFD, Max: highestRouteFD}
	return []seccomp.Rule{
		seccomp.OnIoctl(unix.SIOCSIFFLAGS, unix.SIOCSIFFLAGS, m.setFlags),
		seccomp.On(unix.SYS_SOCKET, m.openRouteSocket, seccomp.Equal(0, unix.AF_NETLINK), seccomp.Equal(2, unix.NETLINK_ROUTE)),
		seccomp.On(unix.SYS_SENDMSG, m.sendToRoute, ours),
		seccomp.On(unix.SYS_SENDTO, m.sendToRoute, ours),
	}
}

// setFlags answers SIOCSIFFLAGS.
func (m *machine) setFlags(call *seccomp.Call) seccomp.Result {
	request, err := call.Read(2, unix.IFNAMSIZ+2)
	if err != nil || binary.NativeEndian.Uint16(request[unix.IFNAMSIZ:])&unix.IFF_UP == 0 {
		return seccomp.Proceed
	}
	return bringUp(call, m.namespaceOf(call).ByName(unix.ByteSliceToString(request[:unix.IFNAMSIZ])))
}

// bringUp fails the call if the driver refuses. dev is nil if the interface is the host's own.
func bringUp(call *seccomp.Call, dev *netdev.Device) seccomp.Result {
	if dev == nil || dev.IsUp() || !call.Capable(unix.CAP_NET_ADMIN) {
		return seccomp.Proceed
	}
	if err := dev.SetUp(true); err != nil {
		return seccomp.Outcome(err)
	}
	return seccomp.Proceed
}

// openRouteSocket makes the socket that the caller asks for, but gives it one of our numbers.
func (m *machine) openRouteSocket(call *seccomp.Call) seccomp.Result {
	if !m.core.Rfkill().AnyBlocked() {
		return seccomp.Proceed
	}
	number := call.FreeNumber(lowestRouteFD, highestRouteFD)
	if number == seccomp.Lowest {
		return seccomp.Proceed
	}
	fd, err := m.mirror.RouteSocket(call.Proc("ns/net"), call.Int(1))
	if err != nil {
		return seccomp.Proceed
	}
	defer unix.Close(fd)
	number, err = call.Give(fd, number, call.Int(1)&unix.SOCK_CLOEXEC != 0)
	if err != nil {
		return seccomp.Proceed
	}
	return seccomp.Return(number)
}

// sendToRoute fails a send that would bring up an interface whose radio is blocked.
// Linux says so in its answer, but programs take an answer only from the real kernel.
func (m *machine) sendToRoute(call *seccomp.Call) seccomp.Result {
	if !m.core.Rfkill().AnyBlocked() || call.SocketProtocol(0) != "NETLINK" {
		return seccomp.Proceed
	}
	ns := m.namespaceOf(call)
	messages, _ := syscall.ParseNetlinkMessage(call.Sent()) // the host judges what is malformed
	for _, message := range messages {
		if dev := raisedBy(message, ns); dev != nil && m.isBlocked(dev) {
			return bringUp(call, dev)
		}
	}
	return seccomp.Proceed
}

// raisedBy returns the interface that an rtnetlink message brings up, or nil.
func raisedBy(message syscall.NetlinkMessage, ns *netdev.Namespace) *netdev.Device {
	const indexAt, flagsAt, changeAt = 4, 8, 12 // in struct ifinfomsg
	kind, body, order := message.Header.Type, message.Data, binary.NativeEndian
	if kind != unix.RTM_NEWLINK && kind != unix.RTM_SETLINK || len(body) < unix.SizeofIfInfomsg {
		return nil
	}
	flags, changed := order.Uint32(body[flagsAt:]), cmp.Or(order.Uint32(body[changeAt:]), math.MaxUint32)
	if flags&changed&unix.IFF_UP == 0 {
		return nil
	}
	if index := order.Uint32(body[indexAt:]); index != 0 {
		return ns.ByIndex(netdev.Index(index))
	}
	return ns.ByName(nlattr.List(body[unix.SizeofIfInfomsg:]).Text(unix.IFLA_IFNAME))
}

func (m *machine) isBlocked(dev *netdev.Device) bool {
	interfaces := m.core.Interfaces()
	at := slices.IndexFunc(interfaces, func(i cfg80211.InterfaceInfo) bool {
		return i.Namespace == dev.Namespace() && i.Index == dev.Index()
	})
	return at >= 0 && slices.ContainsFunc(m.hwsim.Radios(), func(r hwsim.Radio) bool {
		return r.Wiphy().Info().Index == interfaces[at].Wiphy && r.Wiphy().Switch().Blocked()
	})
}
