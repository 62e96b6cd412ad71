package nl80211

import (
	"cmp"
	"math"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/netlink"
)

var ibssOps = []op{
	{command: linux.NL80211_CMD_JOIN_IBSS, do: joinIBSS, flags: adminUp, point: pointJoinIBSS},
	{command: linux.NL80211_CMD_LEAVE_IBSS, do: leaveIBSS, flags: adminUp, point: pointLeaveIBSS},
	{command: linux.NL80211_CMD_SET_MCAST_RATE, do: setMulticastRate, flags: admin | needNetdev},
}

var ibssPolicy = netlink.Policy{
	linux.NL80211_ATTR_FREQ_FIXED: flag,
	linux.NL80211_ATTR_HANDLE_DFS: flag,
	linux.NL80211_ATTR_MCAST_RATE: u32,
}

var (
	pointJoinIBSS = down("nl80211_join_ibss",
		"A program names an ad-hoc network, and the channel on which to found it if nobody else has.")
	pointLeaveIBSS  = down("nl80211_leave_ibss", "A program takes the interface out of its ad-hoc network.")
	pointIBSSJoined = up("nl80211_send_ibss_bssid", "The mlme group learns the ad-hoc network's BSSID.")
)

// ibssControl is the further methods of a control that are for networks of equals.
type ibssControl interface {
	JoinIBSS(params cfg80211.IBSSParams, port cfg80211.Port) error
	LeaveIBSS() error
	SetMulticastRate(rate cfg80211.Rate) error
}

func joinIBSS(r *request) error {
	const usualInterval = 100
	interval := uint32(usualInterval)
	if r.Has(linux.NL80211_ATTR_BEACON_INTERVAL) {
		interval = r.U32(linux.NL80211_ATTR_BEACON_INTERVAL)
	}
	switch {
	case len(r.Bytes(linux.NL80211_ATTR_SSID)) == 0, interval > math.MaxUint16:
		return linux.EINVAL
	case r.iface.Type != cfg80211.AdHoc:
		return linux.EOPNOTSUPP
	}
	p := cfg80211.IBSSParams{
		SSID: dot11.SSID(r.Bytes(linux.NL80211_ATTR_SSID)), BSSID: r.MAC(linux.NL80211_ATTR_MAC),
		FixedChannel: r.Has(linux.NL80211_ATTR_FREQ_FIXED), HandlesDFS: r.Has(linux.NL80211_ATTR_HANDLE_DFS),
		BeaconInterval: uint16(interval), BasicRates: rates(r.Bytes(linux.NL80211_ATTR_BSS_BASIC_RATES)),
		IEs: r.Bytes(linux.NL80211_ATTR_IE),
		HT:  r.Bytes(linux.NL80211_ATTR_HT_CAPABILITY), HTMask: r.Bytes(linux.NL80211_ATTR_HT_CAPABILITY_MASK),
		Privacy: r.Has(linux.NL80211_ATTR_PRIVACY), ControlPort: r.Has(linux.NL80211_ATTR_CONTROL_PORT),
	}
	port := cfg80211.Port{Owner: r.owner(), OverNL80211: r.Has(linux.NL80211_ATTR_CONTROL_PORT_OVER_NL80211)}
	var channelErr, rateErr, keysErr error
	p.Channel, channelErr = r.channelOrNarrow()
	p.MulticastRate, rateErr = r.multicastRate()
	if p.Privacy {
		p.Keys, keysErr = r.connectKeys()
	}
	switch err := cmp.Or(channelErr, rateErr, keysErr); {
	case err != nil:
		return err
	case r.Has(linux.NL80211_ATTR_MAC) && p.BSSID.IsZero(), p.HT != nil && p.HTMask == nil,
		p.BasicRates != nil && len(p.BasicRates) == 0:
		return linux.EINVAL
	case port.OverNL80211 && port.Owner == 0:
		return invalid("SOCKET_OWNER not set")
	}
	return with(r.control, func(c ibssControl) error { return c.JoinIBSS(p, port) })
}

func leaveIBSS(r *request) error { return with(r.control, ibssControl.LeaveIBSS) }

// multicastRate reads the rate of a group's packets, which is 0 if the request names none.
func (r *request) multicastRate() (cfg80211.Rate, error) {
	rate := cfg80211.Rate(r.U32(linux.NL80211_ATTR_MCAST_RATE))
	return rate, invalidIf(r.Has(linux.NL80211_ATTR_MCAST_RATE) && rate == 0)
}

func setMulticastRate(r *request) error {
	rate := cfg80211.Rate(r.U32(linux.NL80211_ATTR_MCAST_RATE))
	return with(r.control, func(c ibssControl) error { return c.SetMulticastRate(rate) })
}

// switchAsPeer is CHANNEL_SWITCH in an IBSS or a mesh, whose beacons the kernel makes.
func switchAsPeer(r *request) error {
	count := r.U32(linux.NL80211_ATTR_CH_SWITCH_COUNT)
	channel, err := r.channelOrNarrow()
	switch {
	case r.iface.Channel.Freq == 0 && r.iface.SSID == "":
		return linux.ENOTCONN
	case !r.Has(linux.NL80211_ATTR_CH_SWITCH_COUNT), count > math.MaxUint8:
		return linux.EINVAL
	case err != nil:
		return err
	}
	return with(r.control, func(c channelControl) error {
		return c.SwitchChannel(cfg80211.ChannelSwitch{
			Channel: channel, Count: uint8(count), Quiet: r.Has(linux.NL80211_ATTR_CH_SWITCH_BLOCK_TX),
			HandlesDFS: r.Has(linux.NL80211_ATTR_HANDLE_DFS),
		})
	})
}
