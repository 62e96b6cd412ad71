package cfg80211

import (
	"math"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
)

// TxOps is for a driver that lets user space shape what it sends. Its interfaces may be down.
type TxOps interface {
	SetWiphyParams(params WiphyParams)
	// SetInterfacePower is [Ops.SetTxPower] for one interface.
	SetInterfacePower(iface *Interface, limit dot11.DBm)
	SetTxSettings(iface *Interface, settings TxSettings) error
}

// ThresholdOff is the RTS or fragmentation threshold that no frame reaches.
const ThresholdOff = math.MaxUint32

// WiphyParams apply to every frame of a radio.
type WiphyParams struct {
	// RetryShort is how often a frame is tried, and RetryLong one that is over RTSThreshold.
	RetryShort, RetryLong uint8
	// A unicast frame of more bytes than these is split, and announced by an RTS frame.
	FragThreshold, RTSThreshold uint32
}

// TxSettings apply to an interface's frames. The zero value changes nothing.
type TxSettings struct {
	Rates  []RateMask
	QoSMap *QoSMap // it ends with the link or the access point
	// NoAck has a bit for each traffic class whose frames are sent once, and not acknowledged.
	NoAck uint16
	// MulticastToUnicast has an access point send each station a copy of an IP or ARP packet for a group.
	MulticastToUnicast bool
	// MulticastRate, if the band has it, carries a group's packets in a network of equals. 0 is the lowest basic rate.
	MulticastRate Rate
	// FourAddress lets a station, or a VLAN with one station, carry other hosts' packets, as a bridge needs.
	FourAddress bool
}

// RateMask limits the rates in one band, after struct cfg80211_bitrate_mask. A nil list allows all of its kind.
type RateMask struct {
	Band   dot11.Band
	Legacy []Rate
	HT     []uint8 // MCS indexes
	// VHT and HE have, for each number of streams, a bit for each index.
	VHT, HE []uint16
	// ShortGI, if set, forces or forbids the short guard interval.
	ShortGI *bool
}

// QoSMap says which traffic class an IP packet gets for its DSCP (IEEE 802.11-2020 9.4.2.94).
type QoSMap struct {
	Exceptions [][2]uint8  // a DSCP and its class
	Ranges     [8][2]uint8 // for each class, the lowest and the highest DSCP
}

// SetParams changes what applies to every frame of a radio.
func (c *Core) SetParams(index WiphyIndex, params WiphyParams) error {
	const minFragment, maxTries = 256, 31
	return c.withWiphy(index, func(w *Wiphy) error {
		switch {
		case params.FragThreshold < minFragment, params.RetryShort == 0, params.RetryLong == 0,
			max(params.RetryShort, params.RetryLong) > maxTries:
			return linux.EINVAL
		case !w.desc.Features.Has(FeatureTxSettings):
			return linux.EOPNOTSUPP
		case params.FragThreshold != ThresholdOff:
			params.FragThreshold &^= 1 // every fragment but the last has an even length
		}
		w.params = params
		w.ops.(TxOps).SetWiphyParams(params)
		return nil
	})
}

// SetTxPower limits the interface's power or, if the driver cannot tell them apart, the radio's.
func (c control) SetTxPower(limit dot11.DBm) error {
	w := c.i.wiphy
	if !w.desc.Features.Has(FeatureTxSettings) {
		return w.core.SetTxPower(w.index, limit)
	}
	w.ops.(TxOps).SetInterfacePower(c.i, min(limit, w.desc.MaxPower))
	return nil
}

func (i *Interface) changeTx(change func(*TxSettings)) error {
	if !i.wiphy.desc.Features.Has(FeatureTxSettings) {
		return linux.EOPNOTSUPP
	}
	settings := i.tx
	change(&settings)
	err := i.wiphy.ops.(TxOps).SetTxSettings(i, settings)
	if err == nil {
		i.tx = settings
	}
	return err
}

// SetRates limits the rates that the interface sends with. A band without a mask has no limit.
func (c control) SetRates(masks []RateMask) error {
	for _, mask := range masks {
		if band := c.i.wiphy.desc.Band(mask.Band); band == nil || !band.offers(mask) {
			return linux.EINVAL
		}
	}
	if !c.i.dev.IsUp() {
		return linux.ENETDOWN
	}
	return c.i.changeTx(func(s *TxSettings) { s.Rates = masks })
}

// offers reports whether the hardware has all the rates that a mask names.
func (b *Band) offers(mask RateMask) bool {
	lacksLegacy := func(rate Rate) bool { return !slices.Contains(b.Rates, rate) }
	lacksHT := func(mcs uint8) bool { return b.HT == nil || mcs >= 77 || b.HT.MCS[mcs/8]&(1<<(mcs%8)) == 0 }
	vht, hasVHT := frame.ParseVHTCapabilities(b.VHT)
	he, hasHE := frame.ParseHECapabilities(b.HE)
	return !slices.ContainsFunc(mask.Legacy, lacksLegacy) && !slices.ContainsFunc(mask.HT, lacksHT) &&
		(mask.VHT == nil || hasVHT && vht.Tx.Covers(mask.VHT, frame.VHTStep)) &&
		(mask.HE == nil || hasHE && he.MCS[1].Covers(mask.HE, frame.HEStep))
}

// SetQoSMap replaces the link's or the access point's map. With nil, the top three bits of the DSCP are the class.
func (c control) SetQoSMap(qosMap *QoSMap) error {
	if qosMap != nil && slices.ContainsFunc(qosMap.Exceptions, func(e [2]uint8) bool { return e[1] > 7 }) {
		return linux.EINVAL
	}
	if err := c.i.needLink(); err != nil {
		return err
	}
	return c.i.changeTx(func(s *TxSettings) { s.QoSMap = qosMap })
}

func (i *Interface) dropQoSMap() {
	if i.tx.QoSMap != nil {
		_ = i.changeTx(func(s *TxSettings) { s.QoSMap = nil }) // the driver took the rest before
	}
}

// SetNoAck names the traffic classes whose frames are not acknowledged.
func (c control) SetNoAck(classes uint16) error {
	return c.i.changeTx(func(s *TxSettings) { s.NoAck = classes })
}

// SetMulticastToUnicast turns an access point's copying of group packets on or off.
func (c control) SetMulticastToUnicast(enabled bool) error {
	switch {
	case c.i.kind != AP:
		return linux.EOPNOTSUPP
	case enabled == c.i.tx.MulticastToUnicast:
		return nil
	}
	return c.i.changeTx(func(s *TxSettings) { s.MulticastToUnicast = enabled })
}

// SetFourAddress turns four-address frames on or off.
func (c control) SetFourAddress(enabled bool) error {
	switch {
	case enabled == c.i.tx.FourAddress:
		return nil
	case enabled && c.i.declared != Station && c.i.kind != APVLAN:
		return linux.EOPNOTSUPP
	case c.i.dev.IsBridged() && !mayBridge(c.i.kind, enabled):
		return linux.EBUSY
	}
	return c.i.changeTx(func(s *TxSettings) { s.FourAddress = enabled })
}
