package cfg80211

import "github.com/wifistack/wifistack/kernel/netdev"

// Placement says what a new radio is called and where it appears, like wiphy_new_nm and wiphy_net_set.
type Placement struct {
	Name      string            // phyN if empty; no other radio may have it
	Namespace *netdev.Namespace // the core's own if nil
}
