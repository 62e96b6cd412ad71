package nl80211

import (
	"cmp"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/netdev"
)

const (
	// legacyFlags are those that NL80211_ATTR_STA_FLAGS sets or clears.
	legacyFlags = cfg80211.Authorized | cfg80211.ShortPreamble | cfg80211.WME | cfg80211.MFP
	knownFlags  = legacyFlags | cfg80211.Authenticated | cfg80211.Associated
)

func (r *request) stationParams() (p cfg80211.StationParams, err error) {
	p = cfg80211.StationParams{
		Addr: r.MAC(linux.NL80211_ATTR_MAC), AID: r.aid(),
		Rates: r.Bytes(linux.NL80211_ATTR_STA_SUPPORTED_RATES), HT: r.Has(linux.NL80211_ATTR_HT_CAPABILITY),
		HTCapabilities:  r.Bytes(linux.NL80211_ATTR_HT_CAPABILITY),
		VHTCapabilities: r.Bytes(linux.NL80211_ATTR_VHT_CAPABILITY),
		HECapabilities:  r.Bytes(linux.NL80211_ATTR_HE_CAPABILITY),
		ListenInterval:  r.U16(linux.NL80211_ATTR_STA_LISTEN_INTERVAL),
		Mesh:            r.meshLinkChange(),
	}
	p.Mask, p.Set, err = r.stationFlags()
	if err != nil || !r.Has(linux.NL80211_ATTR_MAC) || (p.Set|p.Mask)&^(knownFlags|cfg80211.TDLSPeer) != 0 ||
		p.Set&cfg80211.TDLSPeer != 0 && r.iface.Type.Role() != cfg80211.Station {
		return p, linux.EINVAL
	}
	p.Mask &= knownFlags | p.Set // hostapd clears TDLSPeer for each station
	if r.Has(linux.NL80211_ATTR_OPMODE_NOTIF) {
		p.OperatingMode = new(r.U8(linux.NL80211_ATTR_OPMODE_NOTIF))
	}
	var uapsdErr, vlanErr error
	p.UAPSD, uapsdErr = r.uapsd()
	p.VLAN, vlanErr = r.vlan()
	return p, cmp.Or(uapsdErr, vlanErr, r.checkStation(&p))
}

// stationFlags reads the flags to change, in the newer form or the older.
func (r *request) stationFlags() (mask, set cfg80211.StationFlags, err error) {
	update := nlattr.Values[cfg80211.StationFlags](r.Bytes(linux.NL80211_ATTR_STA_FLAGS2))
	switch {
	case len(update) >= 2:
		return update[0], update[0] & update[1], nil
	case !r.Has(linux.NL80211_ATTR_STA_FLAGS):
		return 0, 0, nil
	}
	for a := range r.Items(linux.NL80211_ATTR_STA_FLAGS) {
		set |= 1 << a.Type
	}
	mask = legacyFlags
	if r.iface.Type.Role() == cfg80211.Station {
		mask = cfg80211.Authorized | cfg80211.TDLSPeer
	}
	if r.iface.Type == cfg80211.MeshPoint {
		mask = cfg80211.Authenticated | cfg80211.Authorized | cfg80211.MFP
	}
	// That flag, and IBSS peers, came after this form.
	return mask, set, invalidIf(set&cfg80211.Associated != 0, r.iface.Type == cfg80211.AdHoc)
}

func (r *request) uapsd() (*cfg80211.UAPSD, error) {
	const allQueues, longestPeriod = 0x0f, 3
	wme := r.Nested(linux.NL80211_ATTR_STA_WME)
	queues, period := wme.U8(linux.NL80211_STA_WME_UAPSD_QUEUES), wme.U8(linux.NL80211_STA_WME_MAX_SP)
	switch {
	case queues > allQueues, period > longestPeriod:
		return nil, linux.EINVAL
	case !r.Has(linux.NL80211_ATTR_STA_WME), !r.wiphy.Features.Has(cfg80211.FeatureAPOptions):
		return nil, nil // without the feature Linux passes over it too
	}
	return &cfg80211.UAPSD{Queues: queues, MaxFrames: 2 * period}, nil
}

// vlan returns the interface that a station is to move to, or 0.
func (r *request) vlan() (cfg80211.WdevID, error) {
	index := netdev.Index(r.U32(linux.NL80211_ATTR_STA_VLAN))
	for _, i := range r.interfaces() {
		if index != 0 && i.Index == index {
			return i.ID, nil
		}
	}
	switch {
	case !r.Has(linux.NL80211_ATTR_STA_VLAN):
		return 0, nil
	case r.iface.Namespace != nil && r.iface.Namespace.ByIndex(index) != nil:
		return 0, invalid("a station can move only to a wireless interface")
	}
	return 0, linux.ENODEV
}

func newStation(r *request) error {
	params, err := r.stationParams()
	if err := cmp.Or(err, r.checkNewStation(&params)); err != nil {
		return err
	}
	if params.Set&cfg80211.WME == 0 { // the newer generations build on QoS
		params.HT, params.HTCapabilities, params.VHTCapabilities, params.UAPSD = false, nil, nil, nil
	}
	if r.iface.Type.Role() == cfg80211.Station {
		return r.newTDLSPeer(params)
	}
	return r.control.AddStation(params)
}

func setStation(r *request) error {
	params, err := r.stationParams()
	if err == nil && r.isTDLSPeer(params.Addr) {
		return r.setTDLSPeer(params)
	}
	if err := cmp.Or(err, r.checkStationChange(params.Addr)); err != nil {
		return err
	}
	return r.control.ChangeStation(params)
}

// delStation removes all the stations if the request names none.
func delStation(r *request) error {
	peer := r.MAC(linux.NL80211_ATTR_MAC)
	switch err := r.checkFarewell(); {
	case err != nil:
		return err
	case !r.Has(linux.NL80211_ATTR_MAC):
		peer = dot11.Broadcast()
	case peer.IsGroup():
		return linux.ENOENT
	}
	return r.control.DelStation(peer)
}

func probeClient(r *request) error {
	switch {
	case r.iface.Type.Role() != cfg80211.AP:
		return linux.EOPNOTSUPP
	case !r.Has(linux.NL80211_ATTR_MAC):
		return linux.EINVAL
	}
	cookie, err := r.control.ProbeClient(r.MAC(linux.NL80211_ATTR_MAC))
	if err == nil {
		r.replyCookie(linux.NL80211_CMD_PROBE_CLIENT, cookie)
	}
	return err
}
