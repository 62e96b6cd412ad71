package nl80211

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

func registerFrame(r *request) error {
	const action = 0xd0
	frameControl := uint16(action)
	if r.Has(linux.NL80211_ATTR_FRAME_TYPE) {
		frameControl = r.U16(linux.NL80211_ATTR_FRAME_TYPE)
	}
	match := r.Bytes(linux.NL80211_ATTR_FRAME_MATCH)
	switch {
	case match == nil:
		return linux.EINVAL
	case r.Has(linux.NL80211_ATTR_RECEIVE_MULTICAST):
		return with(r.control, func(c offChannelControl) error {
			return c.RegisterGroupFrame(frameControl, match, r.caller())
		})
	}
	return r.control.RegisterFrame(frameControl, match, r.caller())
}

// offChannelControl is the further methods of a control that are for talking to strangers.
type offChannelControl interface {
	RegisterGroupFrame(frameControl uint16, match []byte, owner cfg80211.Owner) error
	SendFrame(frame cfg80211.MgmtFrame, wantStatus bool) (cfg80211.Cookie, error)
	RemainOnChannel(freq dot11.Freq, duration time.Duration) (cfg80211.Cookie, error)
	CancelStay(cookie cfg80211.Cookie) error
}

func registerBeacons(r *request) error { return r.core.WatchBeacons(r.wiphy.Index, r.caller()) }

func registerUnexpectedFrame(r *request) error { return r.control.WatchSpuriousFrames(r.caller()) }

func (r *request) duration() time.Duration {
	return time.Duration(r.U32(linux.NL80211_ATTR_DURATION)) * time.Millisecond
}

func txMgmt(r *request) error {
	f := cfg80211.MgmtFrame{
		Freq: r.Freq(linux.NL80211_ATTR_WIPHY_FREQ), Frame: r.Bytes(linux.NL80211_ATTR_FRAME),
		OffChannel: r.Has(linux.NL80211_ATTR_OFFCHANNEL_TX_OK), Wait: r.duration(),
		NoCCK: r.Has(linux.NL80211_ATTR_TX_NO_CCK_RATE), CountOffsets: r.halfWords(linux.NL80211_ATTR_CSA_C_OFFSETS_TX),
	}
	if r.Has(linux.NL80211_ATTR_DURATION) && f.Wait == 0 || len(r.Bytes(linux.NL80211_ATTR_CSA_C_OFFSETS_TX))%2 != 0 {
		return linux.EINVAL
	}
	if r.Has(linux.NL80211_ATTR_WIPHY_FREQ) {
		if _, err := r.channel(); err != nil {
			return err
		}
	}
	wantStatus := !r.Has(linux.NL80211_ATTR_DONT_WAIT_FOR_ACK)
	cookie, err := r.sendFrame(f, wantStatus)
	if err == nil && wantStatus {
		r.replyCookie(linux.NL80211_CMD_FRAME, cookie)
	}
	return err
}

func (r *request) sendFrame(f cfg80211.MgmtFrame, wantStatus bool) (cfg80211.Cookie, error) {
	if c, ok := r.control.(offChannelControl); ok {
		return c.SendFrame(f, wantStatus)
	}
	if f.OffChannel || f.Wait != 0 || f.NoCCK || f.CountOffsets != nil {
		return 0, invalid("the radio sends a frame only as it is, on its channel")
	}
	return r.control.TxMgmt(f.Freq, f.Frame, wantStatus)
}

func remainOnChannel(r *request) error {
	channel, err := r.channel()
	switch {
	case err != nil:
		return err
	case r.iface.Type == cfg80211.Monitor:
		return unsupported("taking a monitor off its channel")
	}
	return with(r.control, func(c offChannelControl) error {
		cookie, err := c.RemainOnChannel(channel.Freq, r.duration())
		if err == nil {
			r.replyCookie(linux.NL80211_CMD_REMAIN_ON_CHANNEL, cookie)
		}
		return err
	})
}

func cancelStay(r *request) error {
	if !r.Has(linux.NL80211_ATTR_COOKIE) {
		return linux.EINVAL
	}
	cookie := cfg80211.Cookie(r.U64(linux.NL80211_ATTR_COOKIE))
	return with(r.control, func(c offChannelControl) error { return c.CancelStay(cookie) })
}

func txControlPort(r *request) error {
	if !r.hasAll(linux.NL80211_ATTR_FRAME, linux.NL80211_ATTR_MAC, linux.NL80211_ATTR_CONTROL_PORT_ETHERTYPE) {
		return invalid("Frame, MAC or ethertype missing")
	}
	wantStatus := !r.Has(linux.NL80211_ATTR_DONT_WAIT_FOR_ACK)
	cookie, err := r.control.TxControlPort(cfg80211.ControlPortFrame{
		Peer: r.MAC(linux.NL80211_ATTR_MAC), EtherType: r.U16(linux.NL80211_ATTR_CONTROL_PORT_ETHERTYPE),
		Payload: r.Bytes(linux.NL80211_ATTR_FRAME), Unencrypted: r.Has(linux.NL80211_ATTR_CONTROL_PORT_NO_ENCRYPT),
	}, wantStatus)
	if err == nil && wantStatus {
		r.message.SetCookie(uint64(cookie))
	}
	return err
}
