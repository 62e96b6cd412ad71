//go:build linux && !portable

package disguise

import (
	"encoding/binary"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
	"github.com/wifistack/wifistack/kernel/netdev"
)

// packetRules is for the packet sockets that capture. scapy takes a link's type from their name.
func (d *Disguise) packetRules() []seccomp.Rule {
	// A program asks for every protocol, in network byte order, or for none until it binds.
	everything := uint32(order.Uint16(binary.BigEndian.AppendUint16(nil, unix.ETH_P_ALL)))
	packet := seccomp.Equal(0, unix.AF_PACKET)
	return append(seccomp.OnWatched(d.packetName, unix.SYS_GETSOCKNAME),
		seccomp.On(unix.SYS_SOCKET, d.openPacket, packet, seccomp.Equal(2, everything)),
		seccomp.On(unix.SYS_SOCKET, d.openPacket, packet, seccomp.Equal(2, 0)),
	)
}

func (d *Disguise) openPacket(call *seccomp.Call) seccomp.Result {
	if call.Int(1)&^(unix.SOCK_CLOEXEC|unix.SOCK_NONBLOCK) != unix.SOCK_RAW || !call.Privileged(unix.CAP_NET_RAW) {
		return seccomp.Proceed
	}
	return d.open(call, call.GiveNamed)
}

func (d *Disguise) packetName(call *seccomp.Call) seccomp.Result {
	if call.Protocol() != "PACKET" {
		return seccomp.Proceed
	}
	fd, err := call.Borrow()
	if err != nil {
		return seccomp.Proceed
	}
	defer unix.Close(fd)
	name, _ := unix.Getsockname(fd) // then it is no packet socket's
	bound, isPacket := name.(*unix.SockaddrLinklayer)
	if !isPacket {
		return seccomp.Proceed
	}
	dev := d.Mirror.SceneOf(fd).Namespace().ByIndex(netdev.Index(bound.Ifindex))
	if dev == nil || dev.Link() == netdev.Ethernet {
		return seccomp.Proceed
	}
	answer, _ := binary.Append(nil, order, unix.RawSockaddrLinklayer{ // it has a fixed size
		Family: unix.AF_PACKET, Protocol: bound.Protocol, Ifindex: int32(bound.Ifindex), Hatype: uint16(dev.Link()),
		Halen: bound.Halen, Addr: bound.Addr,
	})
	unused := len(bound.Addr) - int(bound.Halen)
	return seccomp.Outcome(call.WriteSized(1, answer[:len(answer)-unused]))
}
