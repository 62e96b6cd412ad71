package wifinativetest

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native/wifinative"
)

// AccessPoint is a router within the phone's range.
type AccessPoint struct {
	SSID      dot11.SSID
	BSSID     dot11.MAC
	Frequency dot11.Freq
	Signal    dot11.DBm
	// Security is open if empty, or else OWE, WPA2, WPA3, both of those, or an enterprise kind. With that, Passphrase
	// is every user's password, and only the fake can be joined.
	Security   dot11.Security
	Passphrase string
	Hidden     bool
	// Rejects, if set, is its answer to every association. Only the fake has this fault and the next.
	Rejects dot11.Status
	// Deaf makes it beacon but never answer.
	Deaf bool
}

// Surroundings is what a test can do to a WifiNative from outside.
type Surroundings interface {
	// SetAccessPoint adds an access point, or changes the signal and faults of the one with that BSSID.
	SetAccessPoint(AccessPoint)
	// RemoveAccessPoint takes one out of range, without a word.
	RemoveAccessPoint(bssid dot11.MAC)
	// Kill kills a daemon, if it runs.
	Kill(wifinative.Daemon)
	// CrashFirmware has the chip stop and be restarted.
	CrashFirmware()
	// SetInterfaceUp is ifconfig, behind the framework's back.
	SetInterfaceUp(iface wifinative.Iface, up bool)
	// JoinHotspot has another device, which knows the passphrase, join the hotspot if it is on the air.
	JoinHotspot(client dot11.MAC)
	LeaveHotspot(client dot11.MAC)
}

func (n *Native) find(bssid dot11.MAC) int {
	return slices.IndexFunc(n.inRange, func(ap AccessPoint) bool { return ap.BSSID == bssid })
}

// SetAccessPoint implements [Surroundings].
func (n *Native) SetAccessPoint(ap AccessPoint) {
	if at := n.find(ap.BSSID); at >= 0 {
		n.inRange[at] = ap
	} else {
		n.inRange = append(n.inRange, ap)
	}
	n.scanner.refresh()
}

// RemoveAccessPoint implements [Surroundings].
func (n *Native) RemoveAccessPoint(bssid dot11.MAC) {
	n.inRange = slices.DeleteFunc(n.inRange, func(ap AccessPoint) bool { return ap.BSSID == bssid })
	n.scanner.refresh()
	if n.State.BSSID == bssid {
		n.loseLink()
	}
}

// Kill implements [Surroundings].
func (n *Native) Kill(daemon wifinative.Daemon) {
	inUse := n.hasAny()
	switch daemon {
	case wifinative.Supplicant:
		inUse = n.State.Connectivity
		n.station.timer.Stop()
		n.State.BSSID = dot11.MAC{}
	case wifinative.Hostapd:
		inUse = n.State.Hotspot
		n.stopSoftAP()
	case wifinative.Wificond:
		n.scanner.crash()
	case wifinative.VendorHAL:
	}
	if inUse && !n.dead[daemon] {
		n.dead[daemon] = true
		n.tell(func() { n.status.OnDaemonDied(daemon) })
	}
}

func (n *Native) tell(report func()) {
	if n.status != nil {
		n.loop.Post(report)
	}
}

// CrashFirmware implements [Surroundings].
func (n *Native) CrashFirmware() {
	if n.hasAny() {
		n.loseLink()
		n.tell(func() { n.status.OnSubsystemRestart() })
	}
}

// SetInterfaceUp implements [Surroundings].
func (n *Native) SetInterfaceUp(iface wifinative.Iface, up bool) {
	event := wifinative.InterfaceUp
	if !up {
		event = wifinative.InterfaceDown
	}
	if !up && n.isClient(iface) {
		n.leave(dot11.ReasonDeauthLeaving)
	}
	n.loop.Post(func() {
		if listen := n.listeners[iface]; listen != nil {
			listen(event)
		}
	})
}
