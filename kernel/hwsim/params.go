package hwsim

import (
	"slices"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlnames"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/netlink"
)

// choosable are the modes that a request may list. Monitors and VLANs come unasked, and a P2P device by its flag.
var choosable = []cfg80211.IfType{
	linux.NL80211_IFTYPE_ADHOC, linux.NL80211_IFTYPE_STATION, linux.NL80211_IFTYPE_AP, linux.NL80211_IFTYPE_MESH_POINT,
	linux.NL80211_IFTYPE_P2P_CLIENT, linux.NL80211_IFTYPE_P2P_GO, linux.NL80211_IFTYPE_OCB,
}

// customDomains is how many sets of rules Linux's driver has built in.
const customDomains = 2

func invalid(why string) error { return &netlink.Error{Errno: linux.EINVAL, Message: why} }

// parseParams reads a NEW_RADIO request. channels is for one that does not say.
func parseParams(attrs nlattr.List, channels int) (Params, error) {
	p := Params{
		Channels: channels, Addr: attrs.MAC(nlnames.HwsimPermAddr),
		P2PDevice: attrs.Has(nlnames.HwsimSupportP2PDevice), NoInterface: attrs.Has(nlnames.HwsimNoVif),
	}
	p.Name = strings.ReplaceAll(attrs.Text(nlnames.HwsimRadioName), "/", "!") // as for any device in sysfs
	if attrs.Has(nlnames.HwsimChannels) {
		p.Channels = int(attrs.U32(nlnames.HwsimChannels))
	}
	p.ChannelContexts = attrs.Has(nlnames.HwsimUseChanctx) || p.Channels > 1
	switch {
	case p.Channels < 1:
		return p, invalid("a radio needs a channel")
	case attrs.U32(nlnames.HwsimRegCustomReg) >= customDomains:
		return p, linux.EINVAL
	case attrs.Has(nlnames.HwsimPermAddr) && (p.Addr.IsZero() || p.Addr.IsGroup()):
		return p, invalid("the permanent address must be that of one station")
	}
	var err error
	p.IfTypes, err = parseIfTypes(attrs)
	if err != nil {
		return p, err
	}
	p.Ciphers, err = parseCiphers(attrs)
	if err != nil {
		return p, err
	}
	return p, refuseUnbuilt(attrs)
}

func parseIfTypes(attrs nlattr.List) ([]cfg80211.IfType, error) {
	if !attrs.Has(nlnames.HwsimIfTypeSupport) {
		return nil, nil
	}
	mask := attrs.U32(nlnames.HwsimIfTypeSupport)
	// OCB takes part in no combination of interfaces, and there must be one.
	if mask&^(1<<linux.NL80211_IFTYPE_OCB) == 0 && !attrs.Has(nlnames.HwsimSupportP2PDevice) {
		return nil, linux.EINVAL
	}
	kinds := []cfg80211.IfType{}
	for _, kind := range choosable {
		if mask&(1<<kind) != 0 {
			kinds = append(kinds, kind)
		}
		mask &^= 1 << kind
	}
	if mask != 0 {
		return nil, invalid("the list has an interface type that cannot be chosen")
	}
	return kinds, nil
}

func parseCiphers(attrs nlattr.List) ([]dot11.Cipher, error) {
	list := attrs.Bytes(nlnames.HwsimCipherSupport)
	if list == nil {
		return nil, nil
	}
	ciphers, known := nlattr.Values[dot11.Cipher](list), crypt.Suites()
	switch {
	case len(list)%4 != 0:
		return nil, invalid("a cipher takes four bytes")
	case len(ciphers) > len(known):
		return nil, invalid("the list has more ciphers than there are")
	case slices.ContainsFunc(ciphers, func(c dot11.Cipher) bool { return !slices.Contains(known, c) }):
		return nil, invalid("the list has an unknown cipher")
	}
	return ciphers, nil
}

func refuseUnbuilt(attrs nlattr.List) error {
	switch {
	case attrs.Has(nlnames.HwsimMLOSupport):
		return &netlink.Error{Errno: linux.EOPNOTSUPP, Message: "there are no multi-link radios"}
	case attrs.Has(nlnames.HwsimRegHintAlpha2), attrs.Has(nlnames.HwsimRegCustomReg),
		attrs.Has(nlnames.HwsimRegStrictReg):
		return &netlink.Error{Errno: linux.EOPNOTSUPP, Message: "a radio has no rules of its own; use iw reg set"}
	}
	return nil
}

// mayName reports whether the next radio can have a name. One like phy7 is kept for the radio with that number.
func (d *Driver) mayName(name string) bool {
	digits, numbered := strings.CutPrefix(name, "phy")
	n, err := strconv.Atoi(digits)
	reserved := numbered && err == nil && n != int(d.next) && digits == strconv.Itoa(n)
	taken := slices.ContainsFunc(d.radios, func(r Radio) bool { return r.Wiphy().Info().Name == name })
	return !reserved && !taken && len(name) <= linux.NL80211_WIPHY_NAME_MAXLEN
}
