package driver

import (
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// vendorTest is the command, and the event, by which a program can try its code for vendor commands. It has
// Qualcomm's OUI, and mac80211_hwsim has it too.
var vendorTest = []cfg80211.VendorID{{OUI: 0x001374, Subcommand: 1}}

// VendorCommand takes a number. The event has the next, and the reply the one after that.
func (*device) VendorCommand(iface *cfg80211.Interface, id cfg80211.VendorID, data []byte) ([]byte, error) {
	const attrTest, numberLen = 8, 4
	attrs := nlattr.List(data)
	switch {
	case !attrs.Has(attrTest):
		return nil, linux.EINVAL
	case len(attrs.Bytes(attrTest)) != numberLen:
		return nil, linux.ERANGE
	}
	number := attrs.U32(attrTest)
	iface.VendorEvent(cfg80211.VendorEvent{VendorID: id, Data: nlattr.New().U32(attrTest, number+1).List()})
	return nlattr.New().U32(attrTest, number+2).List(), nil
}
