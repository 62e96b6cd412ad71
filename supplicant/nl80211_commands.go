package supplicant

import (
	"cmp"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlclient"
)

func (d *nlDevice) Addr() dot11.MAC                        { return d.netdev.Addr() }
func (d *nlDevice) SetUp(up bool) error                    { return d.netdev.SetUp(up) }
func (d *nlDevice) SetCountry(country dot11.Country) error { return d.client.SetCountry(country) }
func (d *nlDevice) SetPowerSave(enabled bool) error        { return d.iface.SetPowerSave(enabled) }
func (d *nlDevice) SetTxPower(limit dot11.DBm) error       { return d.iface.SetTxPower(limit) }
func (d *nlDevice) SendFrame(frame []byte) error           { return d.iface.SendFrame(frame, false) }
func (d *nlDevice) Authorize(bssid dot11.MAC) error        { return d.iface.Authorize(bssid, true) }

func (d *nlDevice) closePort(bssid dot11.MAC) error { return d.iface.Authorize(bssid, false) }

func (d *nlDevice) Capabilities() (Capabilities, error) {
	wiphy, err := d.iface.Radio()
	if err != nil {
		return Capabilities{}, err
	}
	capabilities := Capabilities{
		Ciphers:      wiphy.Ciphers,
		Streams:      wiphy.Abilities.RxStreams,
		SAE:          wiphy.Features&linux.NL80211_FEATURE_SAE != 0,
		FT:           true,
		RRM:          wiphy.HasExtFeature(linux.NL80211_EXT_FEATURE_RRM),
		MaxScanSSIDs: wiphy.MaxScanSSIDs, MaxSchedScanSSIDs: wiphy.MaxSchedScanSSIDs, MaxMatchSets: wiphy.MaxMatchSets,
	}
	for _, c := range wiphy.Channels {
		if !c.Disabled {
			channel := Channel{Freq: c.Freq, NoIR: c.NoIR, Radar: c.Radar}
			capabilities.Channels = append(capabilities.Channels, channel)
		}
	}
	return capabilities, nil
}

func (d *nlDevice) about(t Target) *nlattr.Builder {
	return d.iface.Attrs().MAC(linux.NL80211_ATTR_MAC, t.BSSID).
		U32(linux.NL80211_ATTR_WIPHY_FREQ, uint32(t.Freq)).Bytes(linux.NL80211_ATTR_SSID, []byte(t.SSID))
}

var authTypes = map[dot11.AuthAlgorithm]uint32{
	dot11.AuthOpen:      linux.NL80211_AUTHTYPE_OPEN_SYSTEM,
	dot11.AuthSharedKey: linux.NL80211_AUTHTYPE_SHARED_KEY,
	dot11.AuthFT:        linux.NL80211_AUTHTYPE_FT,
	dot11.AuthSAE:       linux.NL80211_AUTHTYPE_SAE,
}

// Authenticate follows wpa_driver_nl80211_authenticate.
func (d *nlDevice) Authenticate(r AuthRequest) error {
	attrs := d.about(r.Target).Optional(linux.NL80211_ATTR_IE, r.IEs).Optional(linux.NL80211_ATTR_AUTH_DATA, r.Data).
		U32(linux.NL80211_ATTR_AUTH_TYPE, authTypes[r.Algorithm])
	if r.Key != nil {
		r.Key.forKernel().AddTo(attrs)
	}
	return d.client.Do(linux.NL80211_CMD_AUTHENTICATE, attrs)
}

// Associate follows nl80211_connect_common.
func (d *nlDevice) Associate(r AssocRequest) error {
	if r.RRM || offersSteering(r.IEs) {
		err := d.subscribeToRoaming()
		if err != nil {
			return err
		}
	}
	attrs := nlclient.OwnControlPort(d.about(r.Target)).Optional(linux.NL80211_ATTR_IE, r.IEs).
		Flag(linux.NL80211_ATTR_USE_RRM, r.RRM)
	version := uint32(linux.NL80211_WPA_VERSION_2)
	if r.WPA {
		version = linux.NL80211_WPA_VERSION_1
	}
	if r.AKM != 0 {
		attrs.U32(linux.NL80211_ATTR_WPA_VERSIONS, version)
	}
	if r.AKM != 0 || r.Pairwise != 0 {
		attrs.U32(linux.NL80211_ATTR_CIPHER_SUITES_PAIRWISE, uint32(cmp.Or(r.Pairwise, dot11.CipherCCMP))).
			U32(linux.NL80211_ATTR_CIPHER_SUITE_GROUP, uint32(cmp.Or(r.Group, dot11.CipherCCMP)))
	}
	if r.AKM != 0 {
		attrs.U32(linux.NL80211_ATTR_AKM_SUITES, uint32(r.AKM)).Flag(linux.NL80211_ATTR_CONTROL_PORT, true)
	}
	if r.MFP {
		attrs.U32(linux.NL80211_ATTR_USE_MFP, linux.NL80211_MFP_REQUIRED)
	}
	if !r.Previous.IsZero() {
		attrs.MAC(linux.NL80211_ATTR_PREV_BSSID, r.Previous)
	}
	r.Overrides.addTo(attrs)
	return d.client.Do(linux.NL80211_CMD_ASSOCIATE, attrs)
}

func (d *nlDevice) Deauthenticate(bssid dot11.MAC, reason dot11.Reason) error {
	err := d.client.Do(linux.NL80211_CMD_DEAUTHENTICATE,
		d.iface.Attrs().MAC(linux.NL80211_ATTR_MAC, bssid).U16(linux.NL80211_ATTR_REASON_CODE, uint16(reason)))
	if err == nil {
		d.echoes++
	}
	return err
}

func (d *nlDevice) SendEAPOL(to dot11.MAC, packet []byte, encrypt bool) error {
	return d.iface.SendEAPOL(to, packet, encrypt)
}

func (k Key) forKernel() nlclient.Key {
	return nlclient.Key{Peer: k.Peer, Index: k.Index, Cipher: k.Cipher(), Data: k.Data, Sequence: k.Sequence}
}

func (d *nlDevice) SetKey(key Key) error {
	err := d.iface.NewKey(key.forKernel())
	if err != nil || !key.Default {
		return err
	}
	return d.iface.SetDefaultKey(key.Index)
}

func (d *nlDevice) LinkStats(bssid dot11.MAC) (LinkStats, error) {
	s, err := d.iface.Station(bssid)
	return LinkStats{
		Signal: s.Signal, AverageSignal: s.SignalAvg, AverageBeaconSignal: s.BeaconSignalAvg,
		TxRate: int(s.TxRate.Kbps), RxRate: int(s.RxRate.Kbps),
		TxPackets: s.TxPackets, TxFailed: s.TxFailed, RxPackets: s.RxPackets,
	}, err
}

func (d *nlDevice) MonitorSignal(threshold, hysteresis dot11.DBm) error {
	attrs := d.iface.Attrs()
	return d.client.Do(linux.NL80211_CMD_SET_CQM, attrs.Nest(linux.NL80211_ATTR_CQM|linux.NLA_F_NESTED, func() {
		attrs.U32(linux.NL80211_ATTR_CQM_RSSI_THOLD, uint32(threshold))
		attrs.U32(linux.NL80211_ATTR_CQM_RSSI_HYST, uint32(hysteresis))
	}))
}
