package cfg80211

import (
	"cmp"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/sim"
)

// Interface is a wireless interface as its driver sees it, after struct
// wireless_dev. Its methods are the driver's reports.
type Interface struct {
	wiphy     *Wiphy
	proc      *sim.Process
	id        WdevID
	declared  IfType // as user space named it
	kind      IfType // its [IfType.Role]
	dev       attachment
	ops       InterfaceOps
	creator   Owner // the interface ends with this socket
	powerSave bool
	monitor   MonitorFlags

	channel     ChannelDef // in use
	preset      ChannelDef // for the next access point; it outlasts going down
	switchingTo ChannelDef
	check       *sim.Timer // pending during an availability check
	tx          TxSettings
	port        Port
	ap          *APSettings
	current     *bssEntry   // the access point that the station is associated with
	joining     *bssEntry   // the one that it is associating with
	conn        *connection // set while cfg80211 itself runs the steps of joining
	roaming     bool        // between the two access points of a fast transition
	hintWaits   bool        // for the port to open; see planCountryHint
	ibss        *ibss       // from JoinIBSS until LeaveIBSS
	mesh        Mesh        // from JoinMesh until LeaveMesh
	meshID      dot11.SSID  // of the mesh to join on coming up

	registrations []registration
	spurious      Owner
}

// Port says who owns a connection or an access point, and where its EAPOL frames go.
type Port struct {
	// Owner, if set, is the socket whose closing ends it.
	Owner Owner
	// OverNL80211 sends received EAPOL frames to Owner instead of the netdev.
	OverNL80211 bool
	// Preauth sends it the frames of pre-authentication too.
	Preauth bool
}

// InterfaceInfo describes an interface.
type InterfaceInfo struct {
	ID          WdevID
	Wiphy       WiphyIndex
	Namespace   *netdev.Namespace
	Index       netdev.Index // 0 without a netdev
	Name        string
	Addr        dot11.MAC
	Type        IfType
	Up          bool
	Channel     ChannelDef
	SSID        dot11.SSID // while connected or beaconing
	TxPower     dot11.DBm
	PowerSave   bool
	FourAddress bool
	Beaconing   bool // it runs an access point
}

// InterfaceParams describes an interface to add.
type InterfaceParams struct {
	Name string
	Type IfType
	// Addr, if zero, is the radio's address, or one made from it if that is taken.
	Addr  dot11.MAC
	Owner Owner // if set, the socket whose closing removes the interface
}

// AddInterface adds an interface, down, to the radio. addr may be zero, as in [InterfaceParams].
func (w *Wiphy) AddInterface(name string, kind IfType, addr dot11.MAC) (*Interface, error) {
	switch {
	case !slices.Contains(w.desc.IfTypes, kind):
		return nil, linux.EOPNOTSUPP
	case addr.IsGroup():
		return nil, linux.EADDRNOTAVAIL
	case w.ns.ByName(name) != nil:
		return nil, linux.ENFILE // what Linux's name allocator says
	case addr.IsZero() && kind == APVLAN:
		addr = w.apAddr()
	case addr.IsZero() && kind == Monitor: // it answers to none
		addr = w.addr
	case addr.IsZero():
		addr = w.freeAddr(kind)
	}
	w.created++
	i := &Interface{wiphy: w, proc: w.core.proc, declared: kind, kind: kind.Role()}
	i.id = WdevID(w.index)<<32 | w.created
	var err error
	i.ops, err = w.ops.AddInterface(i)
	if err != nil {
		return nil, err
	}
	i.dev, err = i.attach(name, addr)
	if err != nil {
		i.ops.Remove()
		return nil, err
	}
	i.setLink()
	w.interfaces = append(w.interfaces, i)
	i.emit(InterfaceChanged{Info: i.info(), Change: Added})
	return i, nil
}

// apAddr returns the address of the radio's first access point, or else its own.
func (w *Wiphy) apAddr() dot11.MAC {
	for _, i := range w.interfaces {
		if i.kind == AP {
			return i.dev.Addr()
		}
	}
	return w.addr
}

// freeAddr makes up an address that none of the radio's interfaces has.
func (w *Wiphy) freeAddr(kind IfType) dot11.MAC {
	taken := func(addr dot11.MAC) bool {
		return slices.ContainsFunc(w.interfaces, func(i *Interface) bool { return i.dev.Addr() == addr })
	}
	addr := w.addr
	if taken(addr) && (kind == P2PDevice || kind != kind.Role()) {
		addr[0] |= 0x42 // mac80211_hwsim's second address, by which others know a P2P device
	}
	for range 64 {
		if !taken(addr) {
			break
		}
		addr[0] = addr[0]&^1 + 4 | 2 // the next locally administered prefix
	}
	return addr
}

// Type returns the interface's role.
func (i *Interface) Type() IfType { return i.declared }

// Control returns the interface as nl80211 sees it.
func (i *Interface) Control() Control { return control{i} }

func (i *Interface) info() InterfaceInfo {
	info := InterfaceInfo{
		ID: i.id, Wiphy: i.wiphy.index, Namespace: i.wiphy.ns, Index: i.dev.Index(), Name: i.dev.Name(),
		Addr: i.dev.Addr(), Type: i.declared, Up: i.dev.IsUp(), Channel: i.channel,
		TxPower: i.ops.TxPower(), PowerSave: i.powerSave, FourAddress: i.tx.FourAddress, Beaconing: i.ap != nil,
	}
	switch {
	case i.current != nil:
		info.SSID = i.current.SSID
	case i.ap != nil:
		info.SSID = i.ap.SSID
	case i.ibss != nil:
		info.SSID = i.ibss.ssid
	}
	return info
}

func (i *Interface) emit(event Event) { i.emitTo(0, event) }

func (i *Interface) emitTo(to Owner, event Event) {
	// What follows is caused by the report, not by the message sent about it.
	origin := Origin{Namespace: i.wiphy.ns, Wiphy: i.wiphy.index, Wdev: i.id, Index: i.dev.Index(), To: to}
	causal.Aside(i.proc, func() { i.wiphy.core.emit(origin, event) })
}

func (i *Interface) setLink() {
	if i.kind == Monitor {
		i.dev.SetLink(netdev.Radiotap)
	} else {
		i.dev.SetLink(netdev.Ethernet)
	}
}

// need checks that the interface is up and in one of the roles.
func (i *Interface) need(kinds ...IfType) error {
	switch {
	case !i.dev.IsUp():
		return linux.ENETDOWN
	case !slices.Contains(kinds, i.kind):
		return linux.EOPNOTSUPP
	}
	return nil
}

// network returns the BSS table's entry for the access point or the IBSS that the interface has joined, or nil.
func (i *Interface) network() *bssEntry { return cmp.Or(i.current, i.ibssEntry()) }

// needLink checks that the interface has a network that keys can belong to.
func (i *Interface) needLink() error {
	switch {
	case !i.dev.IsUp():
		return linux.ENETDOWN
	case (i.kind == Station || i.kind == AdHoc) && i.network() == nil:
		return linux.ENOLINK
	case i.kind == Monitor, i.kind == P2PDevice, i.kind == OCB:
		return linux.EINVAL
	}
	return nil
}

// leave ends the interface's connection or access point, like cfg80211_leave.
func (i *Interface) leave() {
	if i.ap != nil {
		i.stopAP()
		i.emit(APStopped{})
	}
	i.leaveIBSS()
	i.leaveOCB()
	i.leaveMesh()
	i.abortCAC()
	i.disconnect(dot11.ReasonDeauthLeaving)
}

// idle ends all that the interface is doing.
func (i *Interface) idle() {
	i.leave()
	i.closeVLANs()
	i.stopSchedScan()
	if s := i.wiphy.scan; s != nil && s.iface == i {
		s.abort()
	}
	i.channel = ChannelDef{}
}

func (i *Interface) remove() {
	_ = i.dev.SetUp(false) // going down cannot fail
	i.emit(InterfaceChanged{Info: i.info(), Change: Removed})
	i.dropQoSMap() // now, for the driver will not know the interface when the end of a link gets to it
	i.wiphy.interfaces = without(i.wiphy.interfaces, i)
	i.dev.Unregister()
	i.ops.Remove()
}

func (i *Interface) release(owner Owner) {
	i.registrations = slices.DeleteFunc(i.registrations, func(r registration) bool { return r.owner == owner })
	i.registrationsChanged()
	if i.spurious == owner {
		i.spurious = 0
	}
	if i.creator == owner {
		i.remove()
	} else if i.port.Owner == owner {
		i.leave()
	}
}
