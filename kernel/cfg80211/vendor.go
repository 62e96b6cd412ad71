package cfg80211

import (
	"slices"

	"github.com/wifistack/wifistack/internal/linux"
)

// VendorID names a command or an event of a chip maker's own, after struct nl80211_vendor_cmd_info.
type VendorID struct{ OUI, Subcommand uint32 }

// VendorOps is for a driver that lists [Description.VendorCommands].
type VendorOps interface {
	// VendorCommand takes and returns netlink attributes, whose meaning is the maker's affair.
	VendorCommand(iface *Interface, id VendorID, data []byte) (reply []byte, err error)
}

// VendorEvent reports one of [Description.VendorEvents].
type VendorEvent struct {
	VendorID
	Data []byte
}

func (VendorEvent) event() {}

// VendorCommand has the driver carry out a command of its maker's.
func (c control) VendorCommand(id VendorID, data []byte) ([]byte, error) {
	w := c.i.wiphy
	if !w.desc.Features.Has(FeatureVendor) || !slices.Contains(w.desc.VendorCommands, id) {
		return nil, linux.EOPNOTSUPP
	}
	return w.ops.(VendorOps).VendorCommand(c.i, id, data)
}

// VendorEvent passes an event of the maker's on to user space.
func (i *Interface) VendorEvent(event VendorEvent) { i.emit(event) }
