package nl80211

import (
	"encoding/binary"
	"slices"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

type vendorControl interface {
	VendorCommand(id cfg80211.VendorID, data []byte) ([]byte, error)
}

func vendorCommand(r *request) error {
	id := cfg80211.VendorID{OUI: r.U32(linux.NL80211_ATTR_VENDOR_ID), Subcommand: r.U32(linux.NL80211_ATTR_VENDOR_SUBCMD)}
	data := r.Bytes(linux.NL80211_ATTR_VENDOR_DATA)
	switch {
	case !r.hasAll(linux.NL80211_ATTR_VENDOR_ID, linux.NL80211_ATTR_VENDOR_SUBCMD):
		return linux.EINVAL
	case !slices.Contains(r.wiphy.VendorCommands, id):
		return linux.EOPNOTSUPP
	case r.iface.Index == 0:
		return invalid("a vendor command needs a network interface")
	case data != nil && !markedNested(r.list.Last(linux.NL80211_ATTR_VENDOR_DATA)):
		return invalid("expected nested data")
	}
	return with(r.control, func(c vendorControl) error {
		reply, err := c.VendorCommand(id, data)
		if err == nil {
			b := nlattr.New().U32(linux.NL80211_ATTR_WIPHY, uint32(r.wiphy.Index))
			r.reply(linux.NL80211_CMD_VENDOR, b.Bytes(linux.NL80211_ATTR_VENDOR_DATA, reply))
		}
		return err
	})
}

// markedNested reports whether the first attribute of a list says that it holds others.
func markedNested(list nlattr.List) bool {
	return binary.NativeEndian.Uint16(list[2:])&linux.NLA_F_NESTED != 0
}

func putVendorEvent(b *nlattr.Builder, e cfg80211.VendorEvent) {
	b.U32(linux.NL80211_ATTR_VENDOR_ID, e.OUI).U32(linux.NL80211_ATTR_VENDOR_SUBCMD, e.Subcommand).
		Bytes(linux.NL80211_ATTR_VENDOR_DATA, e.Data)
}

// putVendorIDs lists a radio's vendor commands, or its events.
func putVendorIDs(b *nlattr.Builder, attr uint16, ids []cfg80211.VendorID) {
	if len(ids) == 0 {
		return
	}
	b.Nest(attr, func() {
		for n, id := range ids {
			nlattr.Array(b, uint16(n+1), id.OUI, id.Subcommand)
		}
	})
}
