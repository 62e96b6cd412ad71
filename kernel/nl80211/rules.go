package nl80211

import (
	"encoding/binary"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/netlink"
)

const (
	maxFrameBody   = 2304 // IEEE80211_MAX_DATA_LEN
	maxKeyLen      = 32
	maxKEKLen      = 64
	maxSequenceLen = 16
)

var (
	flag          = netlink.Rule{Flag: true}
	u8            = netlink.Rule{Min: 1}
	u16           = netlink.Rule{Min: 2}
	u32           = netlink.Rule{Min: 4}
	u64           = netlink.Rule{Min: 8}
	mac           = netlink.Rule{Min: 6} // Linux only warns of a longer one
	ssid          = netlink.Rule{Max: dot11.MaxSSIDLen}
	elements      = netlink.Rule{Max: maxFrameBody, Check: checkElements}
	keyData       = netlink.Rule{Max: maxKeyLen, Secret: true}
	secret        = netlink.Rule{Secret: true}
	anything      = netlink.Rule{}
	probeResponse = netlink.Rule{Max: maxFrameBody}
	rateList      = netlink.Rule{Max: linux.NL80211_MAX_SUPP_RATES}
)

// bareFlag is flag where Linux reports a payload as EINVAL.
var bareFlag = netlink.Rule{Check: func(payload []byte) *netlink.Error {
	if len(payload) > 0 {
		return &netlink.Error{Errno: linux.EINVAL, Message: "a flag has no payload"}
	}
	return nil
}}

func checkElements(ies []byte) *netlink.Error {
	for len(ies) >= 2 && len(ies) >= 2+int(ies[1]) {
		ies = ies[2+int(ies[1]):]
	}
	if len(ies) > 0 {
		return &netlink.Error{Errno: linux.EINVAL, Message: "malformed information elements"}
	}
	return nil
}

// between limits a number of one, two or four bytes.
func between(number netlink.Rule, lowest, highest uint32) netlink.Rule {
	number.Check = func(payload []byte) *netlink.Error {
		value := uint32(payload[0])
		switch number.Min {
		case 2:
			value = uint32(binary.NativeEndian.Uint16(payload))
		case 4:
			value = binary.NativeEndian.Uint32(payload)
		}
		if value < lowest || value > highest {
			return &netlink.Error{Errno: linux.ERANGE, Message: "integer out of range"}
		}
		return nil
	}
	return number
}

// listOf is the rule for a list whose members each follow a rule.
func listOf(member netlink.Rule) netlink.Rule { return netlink.Rule{Each: &member} }

func nested(policy netlink.Policy) netlink.Rule { return netlink.Rule{Nested: policy} }

// checkBeaconHead is validate_beacon_head.
func checkBeaconHead(head []byte) *netlink.Error {
	const elementsAt = frame.HeaderLen + frame.BeaconFixedLen
	if len(head) < elementsAt || checkElements(head[elementsAt:]) != nil {
		return &netlink.Error{Errno: linux.EINVAL, Message: "malformed beacon head"}
	}
	return nil
}

func checkHECapabilities(data []byte) *netlink.Error {
	if _, whole := frame.ParseHECapabilities(data); !whole {
		return &netlink.Error{Errno: linux.EINVAL, Message: "malformed HE capabilities"}
	}
	return nil
}
