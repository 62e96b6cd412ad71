// Package wext is Wireless Extensions, the ioctls by which programs such as
// iwconfig set up Wi-Fi before there was nl80211. Like Linux, it translates them
// for cfg80211, and cfg80211's events back.
//
// It models net/wireless/wext-{core,compat,sme,proc}.c in Linux 6.1, for 64-bit
// programs. Unlike Linux it joins only an access point: an ad hoc network's name,
// channel and keys cannot be set, nor a mesh's channel. Those, and a timeout for
// power save, are EOPNOTSUPP.
package wext

import (
	"errors"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/rfkill"
	"github.com/wifistack/wifistack/sim"
)

// FirstIoctl and LastIoctl bound the numbers that [Extensions.Ioctl] answers.
const (
	FirstIoctl = 0x8b00
	LastIoctl  = 0x8bff
)

// ErrNotWireless is returned for a request that names no wireless interface.
var ErrNotWireless = errors.New("the interface has no wireless extensions")

// Caller is the program that makes an ioctl.
type Caller interface {
	Namespace() *netdev.Namespace
	// Admin reports whether it has CAP_NET_ADMIN.
	Admin() bool
	// ReadAt and WriteAt reach its memory.
	ReadAt(address uint64, size int) ([]byte, error)
	WriteAt(address uint64, data []byte) error
}

// Notify sends a struct iw_event about an interface, as the IFLA_WIRELESS of an rtnetlink message. It must not wait.
type Notify func(ns *netdev.Namespace, index netdev.Index, event []byte)

// Extensions is one kernel's wireless extensions.
type Extensions struct {
	proc   *sim.Process
	core   *cfg80211.Core
	notify Notify
	wishes map[cfg80211.WdevID]*wish
}

// New starts to pass on core's events. nl80211 must be listening already.
func New(kernel *sim.Process, core *cfg80211.Core, notify Notify) *Extensions {
	x := &Extensions{proc: kernel, core: core, notify: notify, wishes: map[cfg80211.WdevID]*wish{}}
	core.AddListener(x.heard)
	return x
}

// control is what a [cfg80211.Core]'s interfaces have beyond [cfg80211.Control], as far as it is used here.
type control interface {
	cfg80211.Control
	ChooseKey(choice cfg80211.KeyChoice) error
	SetRates(masks []cfg80211.RateMask) error
	SetTxPower(limit dot11.DBm) error
	Scanning() bool
	Switch() *rfkill.Switch
}

// request is one ioctl.
type request struct {
	*Extensions
	control control
	iface   cfg80211.InterfaceInfo
	wiphy   cfg80211.WiphyInfo
	// value is union iwreq_data. If that is a struct iw_point, data is what it points to, or is to get.
	value value
	data  []byte
}

func (x *Extensions) newRequest(iface cfg80211.InterfaceInfo) *request {
	c, _ := x.core.Control(iface.ID) // it has just been listed
	wiphys := x.core.Wiphys()
	at := slices.IndexFunc(wiphys, func(w cfg80211.WiphyInfo) bool { return w.Index == iface.Wiphy })
	return &request{Extensions: x, control: c.(control), iface: iface, wiphy: wiphys[at]}
}

// interfacesIn returns those of a namespace that have a netdev.
func (x *Extensions) interfacesIn(ns *netdev.Namespace) []cfg80211.InterfaceInfo {
	return slices.DeleteFunc(x.core.Interfaces(), func(i cfg80211.InterfaceInfo) bool {
		return i.Namespace != ns || i.Index == 0
	})
}

// Ioctl carries out the request whose struct iwreq is at address. It fails with a [linux.Errno] or [ErrNotWireless].
func (x *Extensions) Ioctl(caller Caller, number uint16, address uint64) error {
	iwreq, err := caller.ReadAt(address, linux.IFNAMSIZ+len(value{}))
	if err != nil {
		return linux.EFAULT
	}
	interfaces := x.interfacesIn(caller.Namespace())
	name, _, _ := strings.Cut(string(iwreq[:linux.IFNAMSIZ-1]), "\x00")
	at := slices.IndexFunc(interfaces, func(i cfg80211.InterfaceInfo) bool { return i.Name == name })
	cmd := command(number)
	op, known := ops[cmd]
	switch {
	case at < 0:
		return ErrNotWireless
	case (cmd.sets() || cmd == getEncode || cmd == getEncodeExt) && !caller.Admin():
		return linux.EPERM
	case !known:
		return linux.EOPNOTSUPP
	}
	x.proc.Trace(pointIoctl, "%s on %s", op.name, name)
	r := x.newRequest(interfaces[at])
	r.value = value(iwreq[linux.IFNAMSIZ:])
	if cmd.sets() {
		return r.set(caller, cmd, op)
	}
	return r.get(caller, address, op)
}

func (r *request) set(caller Caller, cmd command, op op) error {
	if op.most > 0 {
		var err error
		r.data, err = r.fetch(caller, cmd, op)
		if err != nil {
			return err
		}
	}
	if err := op.do(r); err != nil {
		return err
	}
	r.announceSetting(cmd)
	return nil
}

// fetch reads what a struct iw_point points to.
func (r *request) fetch(caller Caller, cmd command, op op) ([]byte, error) {
	length := int(r.value.length())
	if cmd == setESSID && length == op.most+1 { // programs used to count a NUL
		length--
	}
	switch {
	case length > op.most && cmd == setESSID:
		return nil, linux.EFAULT
	case length > op.most:
		return nil, linux.E2BIG
	case length < op.least:
		return nil, linux.EINVAL
	}
	data, err := caller.ReadAt(r.value.pointer(), length)
	if err != nil {
		return nil, linux.EFAULT
	}
	return data, nil
}

func (r *request) get(caller Caller, address uint64, op op) error {
	if op.most > 0 && r.value.pointer() == 0 {
		return linux.EFAULT
	}
	if err := op.do(r); err != nil {
		return err
	}
	var err error
	if op.most > 0 {
		if len(r.data) > int(r.value.length()) {
			return linux.E2BIG
		}
		r.value.setLength(len(r.data))
		err = caller.WriteAt(r.value.pointer(), r.data)
	}
	if errors.Join(err, caller.WriteAt(address+linux.IFNAMSIZ, r.value[:])) != nil {
		return linux.EFAULT
	}
	return nil
}
