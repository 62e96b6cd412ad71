package wifihal

import (
	"cmp"
	"errors"

	aidl "github.com/wifistack/wifistack/binder/aidl/wifihal"
	"github.com/wifistack/wifistack/dot11"
)

// iface is IWifiStaIface or IWifiApIface, from its creation to its removal.
type iface struct {
	radio *radio
	// limited says that its transmit power has a limit.
	limited bool
}

func (i *iface) valid() error {
	if i.radio.iface != i {
		return aidl.ErrorIfaceInvalid.Errorf("%s was removed: create it again", i.radio.name)
	}
	return nil
}

func (i *iface) GetName() (string, error) { return i.radio.name, i.valid() }

func (i *iface) GetFactoryMACAddress() (dot11.MAC, error) { return i.radio.factory, i.valid() }

func (i *iface) SetMACAddress(addr dot11.MAC) error {
	if err := i.valid(); err != nil {
		return err
	}
	if addr.IsZero() || addr.IsGroup() {
		return aidl.ErrorInvalidArgs.Errorf("%s is not the address of one station", addr)
	}
	r := i.radio
	r.server.proc.Trace(traceSetMAC, "%s on %s", addr, r.name)
	changeErr := r.setAddr(addr)
	upErr := r.device.SetUp(true)
	return r.server.failed("set the address of "+r.name, errors.Join(changeErr, upErr))
}

func (i *iface) GetLinkLayerStats() (aidl.LinkLayerStats, error) {
	r := i.radio
	stats := aidl.LinkLayerStats{TimeMillis: r.server.proc.Now().Milliseconds()}
	if err := i.valid(); err != nil {
		return stats, err
	}
	r.server.proc.Trace(traceStats, "%s", r.name)
	wdev, err := r.wdev.Refresh()
	if err != nil || wdev.SSID == "" {
		return stats, r.server.failed("look "+r.name+" up", err)
	}
	peers, err := wdev.Stations()
	for _, ap := range peers {
		// The kernel keeps one count for all categories, and counts a frame as sent before it knows the outcome.
		all := aidl.PacketStats{Rx: int64(ap.RxPackets), Lost: int64(ap.TxFailed), Retries: int64(ap.TxRetries)}
		all.Tx = max(int64(ap.TxPackets)-all.Lost, 0)
		link := aidl.LinkStats{Freq: wdev.Freq, RSSI: cmp.Or(ap.BeaconSignalAvg, ap.Signal), BestEffort: all}
		stats.Links = append(stats.Links, link)
	}
	return stats, r.server.failed("read the link's counters", err)
}
