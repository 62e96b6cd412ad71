package nlclient

import (
	"encoding/binary"

	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
)

// Abilities is the best that a radio can do on any of its bands.
type Abilities struct {
	HT, VHT, HE           bool
	Width160, Width80Plus bool
	TxStreams, RxStreams  int
}

func (a *Abilities) addBand(band nlattr.List) {
	const htStreams, vhtTxMapAt, heTxMapAt = 4, 4, 2
	a.HT = a.HT || band.Has(linux.NL80211_BAND_ATTR_HT_CAPA)
	for n, indexes := range band.Bytes(linux.NL80211_BAND_ATTR_HT_MCS_SET) {
		if n < htStreams && indexes != 0 {
			a.TxStreams, a.RxStreams = max(a.TxStreams, n+1), max(a.RxStreams, n+1)
		}
	}
	vht := band.U32(linux.NL80211_BAND_ATTR_VHT_CAPA)
	a.VHT = a.VHT || band.Has(linux.NL80211_BAND_ATTR_VHT_CAPA)
	a.Width160 = a.Width160 || vht&frame.VHTWidthSetMask != 0
	a.Width80Plus = a.Width80Plus || vht&frame.VHTWidth80Plus != 0
	a.addMaps(band.Bytes(linux.NL80211_BAND_ATTR_VHT_MCS_SET), vhtTxMapAt)
	for entry := range band.Nested(linux.NL80211_BAND_ATTR_IFTYPE_DATA).All() {
		he := entry.Nested()
		if phy := he.Bytes(linux.NL80211_BAND_IFTYPE_ATTR_HE_CAP_PHY); len(phy) > 0 {
			a.HE = true
			a.Width160 = a.Width160 || phy[0]&frame.HEWidth160 != 0
			a.Width80Plus = a.Width80Plus || phy[0]&frame.HEWidth80Plus != 0
		}
		a.addMaps(he.Bytes(linux.NL80211_BAND_IFTYPE_ATTR_HE_CAP_MCS_SET), heTxMapAt)
	}
}

// addMaps reads a set that begins with the MCS map for receiving, and has that for sending at an offset.
func (a *Abilities) addMaps(set []byte, txAt int) {
	if len(set) >= txAt+2 {
		a.RxStreams = max(a.RxStreams, streams(binary.LittleEndian.Uint16(set)))
		a.TxStreams = max(a.TxStreams, streams(binary.LittleEndian.Uint16(set[txAt:])))
	}
}

// streams returns the most for which an MCS map has rates.
func streams(mcsMap uint16) int {
	const most, none = 8, 3
	n := most
	for n > 0 && mcsMap>>(2*(n-1))&none == none {
		n--
	}
	return n
}

// PowerSave reports whether a station may doze between beacons.
func (i Interface) PowerSave() (bool, error) {
	reply, err := i.client.Get(linux.NL80211_CMD_GET_POWER_SAVE, i.Attrs())
	return reply.U32(linux.NL80211_ATTR_PS_STATE) == linux.NL80211_PS_ENABLED, err
}
