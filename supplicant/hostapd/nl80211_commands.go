package hostapd

import (
	"cmp"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlclient"
)

func (d *nl80211) SetCountry(country dot11.Country) error { return d.client.SetCountry(country) }

// StartAP follows wpa_driver_nl80211_set_ap.
func (d *nl80211) StartAP(ap AP) error {
	hidden := uint32(linux.NL80211_HIDDEN_SSID_NOT_IN_USE)
	switch ap.Hidden {
	case HiddenEmpty:
		hidden = linux.NL80211_HIDDEN_SSID_ZERO_LEN
	case HiddenZeros:
		hidden = linux.NL80211_HIDDEN_SSID_ZERO_CONTENTS
	case Visible:
	}
	attrs := d.iface.Attrs()
	ap.putBeacon(attrs)
	attrs.U32(linux.NL80211_ATTR_BEACON_INTERVAL, uint32(ap.BeaconInterval)).
		U32(linux.NL80211_ATTR_DTIM_PERIOD, uint32(ap.DTIMPeriod)).
		Optional(linux.NL80211_ATTR_SSID, []byte(ap.SSID)).U32(linux.NL80211_ATTR_HIDDEN_SSID, hidden)
	ap.putChannel(attrs)
	attrs.Flag(linux.NL80211_ATTR_PRIVACY, ap.Privacy)
	if len(ap.AKMs) > 0 {
		ap.putSuites(attrs)
	}
	d.proc.Trace(pointStartAP, "%s", ap.SSID)
	if err := d.client.Do(linux.NL80211_CMD_START_AP, nlclient.OwnControlPort(attrs)); err != nil || !ap.Isolate {
		return err
	}
	return d.client.Do(linux.NL80211_CMD_SET_BSS, d.iface.Attrs().U8(linux.NL80211_ATTR_AP_ISOLATE, 1))
}

func (ap *AP) putSuites(attrs *nlattr.Builder) {
	var versions uint32
	if ap.WPA {
		versions |= linux.NL80211_WPA_VERSION_1
	}
	if !ap.WPAOnly {
		versions |= linux.NL80211_WPA_VERSION_2
	}
	pairwise := ap.Pairwise
	if len(pairwise) == 0 {
		pairwise = []dot11.Cipher{dot11.CipherCCMP}
	}
	attrs.U32(linux.NL80211_ATTR_WPA_VERSIONS, versions).
		U32(linux.NL80211_ATTR_CIPHER_SUITE_GROUP, uint32(cmp.Or(ap.Group, dot11.CipherCCMP)))
	nlattr.Array(attrs, linux.NL80211_ATTR_CIPHER_SUITES_PAIRWISE, pairwise...)
	// The kernel takes only so many, and a driver that leaves association to us needs none.
	if len(ap.AKMs) <= linux.NL80211_MAX_NR_AKM_SUITES {
		nlattr.Array(attrs, linux.NL80211_ATTR_AKM_SUITES, ap.AKMs...)
	}
}

func (d *nl80211) SendFrame(frame []byte, wantStatus bool) error {
	return d.iface.SendFrame(frame, wantStatus)
}

func (d *nl80211) SendEAPOL(to dot11.MAC, packet []byte, encrypt bool) error {
	return d.iface.SendEAPOL(to, packet, encrypt)
}

// about begins the attributes of a command about a station.
func (d *nl80211) about(addr dot11.MAC) *nlattr.Builder {
	return d.iface.Attrs().MAC(linux.NL80211_ATTR_MAC, addr)
}

// AddStation follows wpa_driver_nl80211_sta_add.
func (d *nl80211) AddStation(s StationParams) error {
	var mask, set uint32
	flag := func(bit int, on bool) {
		mask |= 1 << bit
		if on {
			set |= 1 << bit
		}
	}
	flag(linux.NL80211_STA_FLAG_AUTHORIZED, s.Authorized)
	flag(linux.NL80211_STA_FLAG_WME, s.WMM)
	flag(linux.NL80211_STA_FLAG_MFP, s.MFP)
	attrs := d.about(s.Addr).
		U16(linux.NL80211_ATTR_STA_AID, s.AID).U16(linux.NL80211_ATTR_STA_LISTEN_INTERVAL, s.ListenInterval).
		U16(linux.NL80211_ATTR_STA_CAPABILITY, s.Capability).Bytes(linux.NL80211_ATTR_STA_SUPPORTED_RATES, s.Rates).
		Optional(linux.NL80211_ATTR_HT_CAPABILITY, s.HTCapabilities).
		Optional(linux.NL80211_ATTR_VHT_CAPABILITY, s.VHTCapabilities).
		Optional(linux.NL80211_ATTR_HE_CAPABILITY, s.HECapabilities).
		Optional(linux.NL80211_ATTR_HE_6GHZ_CAPABILITY, s.HE6GHzCapabilities)
	return d.client.Do(linux.NL80211_CMD_NEW_STATION, nlattr.Array(attrs, linux.NL80211_ATTR_STA_FLAGS2, mask, set))
}

func (d *nl80211) AuthorizeStation(addr dot11.MAC, authorized bool) error {
	return d.iface.Authorize(addr, authorized)
}

func (d *nl80211) RemoveStation(addr dot11.MAC) error {
	return d.client.Do(linux.NL80211_CMD_DEL_STATION, d.about(addr))
}

func (d *nl80211) StationStats(addr dot11.MAC) (StationStats, error) {
	s, err := d.iface.Station(addr)
	return StationStats{
		Inactive: s.Inactive, Signal: s.Signal, RxRate: s.RxRate, TxRate: s.TxRate,
		RxPackets: uint64(s.RxPackets), TxPackets: uint64(s.TxPackets), RxBytes: s.RxBytes, TxBytes: s.TxBytes,
	}, err
}

func (d *nl80211) PollStation(addr dot11.MAC) error {
	return d.client.Do(linux.NL80211_CMD_PROBE_CLIENT, d.about(addr))
}

func (d *nl80211) SetKey(key Key) error {
	err := d.iface.NewKey(nlclient.Key{Peer: key.Station, Index: key.Index, Cipher: key.Cipher(), Data: key.Data})
	if err != nil || !key.Station.IsZero() {
		return err
	}
	return d.iface.SetDefaultKey(key.Index)
}

func (d *nl80211) KeySequence(index uint8) (uint64, error) { return d.iface.KeySequence(index) }
