package configstore

import "slices"

// patch makes to a stored section the changes that turn before into after. Those two are our own encodings of
// what was read from it, and of what is to be written. So whatever we do not model, or did not change, stays.
func patch(stored, before, after *node) {
	changed := map[string]bool{}
	for _, pair := range [][2]*node{{before, after}, {after, before}} {
		for _, n := range pair[0].children {
			if !n.equal(counterpart(pair[1], n)) {
				changed[group(n)] = true
			}
		}
	}
	for _, n := range after.children {
		if old, base := counterpart(stored, n), counterpart(before, n); old != nil && base != nil && isOpen(n) {
			patch(old, base, n)
			delete(changed, group(n))
		}
	}
	stored.children = slices.DeleteFunc(stored.children, func(n *node) bool { return changed[group(n)] })
	// Android reads some values by position, so each goes behind the one that comes before it.
	at := 0
	for _, n := range after.children {
		if changed[group(n)] {
			stored.children = slices.Insert(stored.children, at, n)
		}
		at = max(at, slices.Index(stored.children, counterpart(stored, n))+1)
	}
}

// isOpen reports whether a section is patched in its turn. Others are replaced whole.
func isOpen(n *node) bool {
	switch n.tag {
	case "WifiConfiguration", "NetworkStatus", "IpConfiguration", "SecurityParamsList", "SecurityParams":
		return true
	}
	return false
}

// identity tells a node from its siblings.
func identity(n *node) string {
	if n.tag == "SecurityParams" && n.child("SecurityType") != nil {
		return n.tag + n.child("SecurityType").value()
	}
	return n.id()
}

func counterpart(in, n *node) *node {
	id := identity(n)
	for _, child := range slices.Backward(in.children) {
		if identity(child) == id {
			return child
		}
	}
	return nil
}

// group is the same for values that only make sense together, or of which one is an older form of another.
func group(n *node) string {
	switch id := identity(n); id {
	case "PreSharedKeyBytes":
		return "PreSharedKey"
	case "WEPTxKeyIndex":
		return "WEPKeys"
	case "MeteredHint":
		return "MeteredOverride"
	case "DisableReason":
		return "SelectionStatus"
	case "LinkAddress", "LinkPrefixLength", "GatewayAddress", "DNSServers":
		return "IpAssignment"
	case "WifiSsid":
		return "SSID"
	case "PassphraseBytes", "Wpa2Passphrase":
		return "Passphrase"
	case "Band", "ApBand", "Channel":
		return "BandChannelMap"
	default:
		return id
	}
}
