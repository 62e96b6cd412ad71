package cfg80211

import "github.com/wifistack/wifistack/internal/linux"

// MonitorFlags say what kind of monitor an interface is.
type MonitorFlags struct {
	// Cooked shows only the frames that the radio's other interfaces had no use for, decrypted.
	Cooked bool
	// Active has the radio acknowledge frames to the monitor's address.
	Active bool
}

// MonitorOps is for a driver that has more than one kind of monitor.
type MonitorOps interface {
	// SetMonitorFlags is called while the interface is down.
	SetMonitorFlags(iface *Interface, flags MonitorFlags)
}

// SetMonitorFlags chooses the kind of a monitor. It is EBUSY while that is up.
func (c control) SetMonitorFlags(flags MonitorFlags) error {
	i := c.i
	switch {
	case i.kind != Monitor:
		return linux.EINVAL
	case flags == i.monitor:
		return nil
	case !i.wiphy.desc.Features.Has(FeatureMonitorFlags):
		return linux.EOPNOTSUPP
	case i.dev.IsUp():
		return linux.EBUSY
	}
	i.monitor = flags
	i.wiphy.ops.(MonitorOps).SetMonitorFlags(i, flags)
	return nil
}
