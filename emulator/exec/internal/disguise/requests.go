//go:build linux && !portable

package disguise

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/exec/internal/mirror"
	"github.com/wifistack/wifistack/emulator/exec/internal/nlsock"
	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
	"github.com/wifistack/wifistack/kernel/netdev"
)

// send puts each request about a twin to its driver. The host's kernel carries out those that are not refused.
func (d *Disguise) send(call *seccomp.Call) seccomp.Result {
	sending, err := nlsock.ReadSend(call)
	if err != nil || !slices.ContainsFunc(sending.Datagrams, changesLink) || !call.Privileged(unix.CAP_NET_ADMIN) {
		return seccomp.Proceed
	}
	fd, err := call.Borrow()
	if err != nil {
		return seccomp.Proceed
	}
	defer unix.Close(fd)
	d.Mirror.Sync()
	scene, refused := d.Mirror.SceneOf(fd), false
	var checked [][]nlsock.Message
	for _, datagram := range sending.Datagrams {
		messages := nlsock.Split(datagram)
		for n, m := range messages {
			err := consult(scene, m)
			if refusal, ok := errors.AsType[unix.Errno](err); ok {
				messages[n].Type, refused = refusedType(m.Type, refusal), true
			}
		}
		checked = append(checked, messages)
	}
	if !refused {
		return seccomp.Proceed
	}
	return sending.Do(func(n int) error { return unix.Send(fd, nlsock.Join(checked[n]...), unix.MSG_DONTWAIT) })
}

func changesLink(datagram []byte) bool {
	return slices.ContainsFunc(nlsock.Split(datagram), func(m nlsock.Message) bool {
		_, ok := linkIn(m)
		return ok
	})
}

// consult returns what Linux would refuse a request with, checking in the order of do_setlink.
func consult(scene mirror.Scene, m nlsock.Message) error {
	l, ok := linkIn(m)
	dev := scene.Namespace().ByIndex(l.index())
	if l.index() == 0 {
		dev = scene.Namespace().ByName(l.name())
	}
	creates := m.Type == unix.RTM_NEWLINK && m.Flags&(unix.NLM_F_EXCL|unix.NLM_F_REPLACE) != 0
	switch {
	case !ok || dev == nil || m.Flags&unix.NLM_F_REQUEST == 0 || creates:
		return nil
	case l.Family == unix.AF_BRIDGE: // that is for the bridge, such as about the port's VLANs
		return nil
	case m.Type == unix.RTM_DELLINK:
		return unix.EOPNOTSUPP // that takes iw
	case l.attrs.Has(unix.IFLA_NET_NS_FD) || l.attrs.Has(unix.IFLA_NET_NS_PID):
		return unix.EINVAL // only a whole radio can move
	}
	var err error
	if addr := l.attrs.Bytes(unix.IFLA_ADDRESS); len(addr) >= len(dot11.MAC{}) {
		err = dev.SetAddr(dot11.MAC(addr))
	}
	if err == nil && l.attrs.Has(unix.IFLA_MTU) {
		err = checkMTU(dev, l.attrs.U32(unix.IFLA_MTU))
	}
	// The host's kernel may not rename what is up, so the mirror follows such a request afterwards.
	if renames := l.name() != "" && l.name() != dev.Name(); err == nil && l.raises() && !renames {
		err = dev.SetUp(true)
	}
	if master := netdev.Index(l.attrs.U32(unix.IFLA_MASTER)); err == nil && master != 0 && scene.IsBridge(master) {
		err = checkBridging(dev)
	}
	return err
}

func (l link) raises() bool { return l.Flags&cmp.Or(l.Change, math.MaxUint32)&unix.IFF_UP != 0 }

func checkMTU(dev *netdev.Device, mtu uint32) error {
	if mtu < minMTU || mtu > maxMTU && dev.Link() == netdev.Ethernet {
		return unix.EINVAL
	}
	return nil
}

// checkBridging changes nothing, since the bridge may yet refuse.
func checkBridging(dev *netdev.Device) error {
	was := dev.IsBridged()
	refusal := dev.SetBridged(true)
	_ = dev.SetBridged(was) // it was so before
	return refusal
}

// Programs take an answer only from the real kernel. So a request that is to be refused goes there under a
// type that does not exist, and that holds the real type and the errno. The kernel's refusal quotes that type.
const refusedMark, refusedMask = 0xd000, 0xf000

func refusedType(kind uint16, refusal unix.Errno) uint16 {
	return refusedMark | (kind-unix.RTM_BASE)<<8 | uint16(uint8(refusal))
}

func revealRefusal(ack *nlsock.Ack) {
	if kind := ack.Request.Type; kind&refusedMask == refusedMark {
		ack.Code, ack.Request.Type = -int32(uint8(kind)), unix.RTM_BASE+(kind&^refusedMask)>>8
	}
}
