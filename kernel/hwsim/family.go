package hwsim

import (
	"slices"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlnames"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/netlink"
)

const (
	familyName  = "MAC80211_HWSIM"
	groupConfig = "config"
)

var policy = netlink.Policy{
	nlnames.HwsimChannels:            {Min: 4},
	nlnames.HwsimRadioID:             {Min: 4},
	nlnames.HwsimRegHintAlpha2:       {Min: 1, Max: 3},
	nlnames.HwsimRegCustomReg:        {Min: 4},
	nlnames.HwsimRegStrictReg:        {Flag: true},
	nlnames.HwsimSupportP2PDevice:    {Flag: true},
	nlnames.HwsimUseChanctx:          {Flag: true},
	nlnames.HwsimDestroyRadioOnClose: {Flag: true},
	nlnames.HwsimRadioName:           {Min: 1},
	nlnames.HwsimNoVif:               {Flag: true},
	nlnames.HwsimPermAddr:            {Min: 6},
	nlnames.HwsimIfTypeSupport:       {Min: 4},
	nlnames.HwsimMLOSupport:          {Flag: true},
}

func (d *Driver) newFamily() netlink.Family {
	return netlink.Family{
		Name: familyName, Version: 1, MaxAttr: nlnames.HwsimMLOSupport, Policy: policy, Groups: []string{groupConfig},
		Ops: []netlink.Op{
			{Command: nlnames.HwsimNewRadio, Do: d.newRadio, Admin: true, Point: pointNewRadio},
			{Command: nlnames.HwsimDelRadio, Do: d.delRadio, Admin: true, Point: pointDelRadio},
			{Command: nlnames.HwsimGetRadio, Do: d.getRadio, Dump: d.dumpRadios, Point: pointGetRadio},
		},
		CommandName: func(command uint8) string { return nlnames.HwsimCommands.Name(uint32(command)) },
		Release:     func(closed netlink.ConnID) { d.remove(func(r Radio) bool { return r.owner == closed }) },
	}
}

// newRadio answers with the radio's number in place of an error.
func (d *Driver) newRadio(r *netlink.Request) error {
	attrs := nlattr.List(r.Attrs)
	params, err := parseParams(attrs, max(d.Channels, 1))
	if err != nil {
		return err
	}
	params.Namespace = r.Conn.Peer().Namespace
	var owner netlink.ConnID
	if attrs.Has(nlnames.HwsimDestroyRadioOnClose) {
		owner = r.Conn.ID()
	}
	id, err := d.add(params, owner)
	r.SetResult(uint32(id))
	return err
}

func (d *Driver) delRadio(r *netlink.Request) error {
	attrs := nlattr.List(r.Attrs)
	var named func(Radio) bool
	switch {
	case attrs.Has(nlnames.HwsimRadioID):
		named = func(radio Radio) bool { return radio.ID == ID(attrs.U32(nlnames.HwsimRadioID)) }
	case attrs.Has(nlnames.HwsimRadioName):
		named = func(radio Radio) bool { return radio.Wiphy().Info().Name == attrs.Text(nlnames.HwsimRadioName) }
	default:
		return linux.EINVAL
	}
	found := d.remove(func(radio Radio) bool { return named(radio) && radio.isIn(r.Conn.Peer().Namespace) })
	if !found {
		return linux.ENODEV
	}
	return nil
}

func (d *Driver) getRadio(r *netlink.Request) error {
	attrs := nlattr.List(r.Attrs)
	if !attrs.Has(nlnames.HwsimRadioID) {
		return linux.EINVAL
	}
	at := slices.IndexFunc(d.radios, func(radio Radio) bool {
		return radio.ID == ID(attrs.U32(nlnames.HwsimRadioID)) && radio.isIn(r.Conn.Peer().Namespace)
	})
	if at < 0 {
		return linux.ENODEV
	}
	r.Reply(nlnames.HwsimGetRadio, d.radios[at].describe())
	return nil
}

func (d *Driver) dumpRadios(r *netlink.Request) error {
	for _, radio := range d.radios {
		if radio.isIn(r.Conn.Peer().Namespace) {
			r.Reply(nlnames.HwsimGetRadio, radio.describe())
		}
	}
	return nil
}

// describe sends the name without a NUL, as Linux does.
func (r Radio) describe() []byte {
	return nlattr.New().U32(nlnames.HwsimRadioID, uint32(r.ID)).
		U32(nlnames.HwsimChannels, uint32(r.params.Channels)).
		Flag(nlnames.HwsimSupportP2PDevice, r.params.P2PDevice).
		Flag(nlnames.HwsimUseChanctx, r.params.ChannelContexts).
		Bytes(nlnames.HwsimRadioName, []byte(r.Wiphy().Info().Name)).List()
}

func (d *Driver) announceNew(radio Radio) {
	d.family.Multicast(groupConfig, radio.params.Namespace, netlink.Event{
		Command: nlnames.HwsimNewRadio, Attrs: radio.describe, Point: pointRadioCame,
	})
}

func (d *Driver) announceGone(id ID, info cfg80211.WiphyInfo) {
	attrs := nlattr.New().U32(nlnames.HwsimRadioID, uint32(id)).Bytes(nlnames.HwsimRadioName, []byte(info.Name))
	d.family.Multicast(groupConfig, info.Namespace, netlink.Event{
		Command: nlnames.HwsimDelRadio, Attrs: func() []byte { return attrs.List() }, Point: pointRadioWent,
	})
}
