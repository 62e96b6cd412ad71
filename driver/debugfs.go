package driver

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/debugfs"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/mac80211"
)

// benchRadio is a Radio that a test rig can rewire, as [air.Radio] is.
type benchRadio interface {
	Groups() uint64
	SetGroups(groups uint64)
	LeastLoss() dot11.DBm
	SetLeastLoss(loss dot11.DBm)
	SetAsleep(asleep bool)
}

// psMode is a power save that the hardware keeps behind mac80211's back, after mac80211_hwsim's enum ps_mode.
type psMode uint8

const (
	psDisabled   psMode = iota
	psEnabled           // it says that it dozes, and hears nothing
	psAutoPoll          // it says so, but hears everything
	psManualPoll        // no state, but the order to send one PS-Poll
)

// Debugfs lists the radio's folder in debugfs: mac80211's files, and under hwsim
// those of mac80211_hwsim. It is empty while the module is not loaded.
func (m *Module) Debugfs() []debugfs.Entry {
	if m.device == nil {
		return nil
	}
	return append(m.device.mac.Debugfs(), debugfs.Dir("hwsim", m.device.hwsimFiles))
}

func (d *device) hwsimFiles() (files []debugfs.Entry) {
	if radio, ok := d.radio.(benchRadio); ok {
		files = d.benchFiles(radio)
	}
	if d.mac.Wiphy().Info().Features.Has(cfg80211.FeatureRadar) {
		files = append(files, debugfs.Entry{Name: "dfs_simulate_radar"}.Setting(func(uint64) error {
			d.radarDetected()
			return nil
		}))
	}
	return files
}

func (d *device) benchFiles(radio benchRadio) []debugfs.Entry {
	const weakest = -100
	return []debugfs.Entry{
		debugfs.Line("ps", "%d", d.ps).Setting(func(mode uint64) error {
			if mode > uint64(psManualPoll) {
				return linux.EINVAL
			}
			return d.setPS(radio, psMode(mode))
		}),
		debugfs.Line("group", "%x", radio.Groups()).Setting(func(groups uint64) error {
			radio.SetGroups(groups)
			return nil
		}),
		// It is the level at which the others hear this radio, were that to send with 0 dBm.
		debugfs.Line("rx_rssi", "%d", -radio.LeastLoss()).Setting(func(value uint64) error {
			level := int32(value)
			if level >= 0 || level < weakest {
				return linux.EINVAL
			}
			radio.SetLeastLoss(dot11.DBm(-level))
			return nil
		}),
	}
}

func (d *device) setPS(radio benchRadio, mode psMode) error {
	if mode == psManualPoll {
		if d.ps != psEnabled {
			return linux.EINVAL
		}
		d.tellAccessPoints(psPoll)
		return nil
	}
	news := (mode == psDisabled) != (d.ps == psDisabled)
	d.ps = mode
	radio.SetAsleep(mode == psEnabled)
	if news {
		d.tellAccessPoints(nullFrame)
	}
	return nil
}

func nullFrame(link mac80211.Association) frame.Header {
	return frame.Header{Kind: frame.KindNull, Flags: frame.ToDS, Addr1: link.BSSID, Addr2: link.Addr, Addr3: link.BSSID}
}

// psPoll has the association id where other frames have their duration.
func psPoll(link mac80211.Association) frame.Header {
	const isAID = 0xc000
	return frame.Header{Kind: frame.KindPSPoll, Duration: isAID | link.AID, Addr1: link.BSSID, Addr2: link.Addr}
}

func (d *device) tellAccessPoints(header func(mac80211.Association) frame.Header) {
	for _, link := range d.mac.Associations() {
		f := frame.Frame{Header: header(link)}
		d.Transmit(mac80211.Tx{Bytes: f.Bytes(), Freq: link.Channel.Freq})
	}
}

// markDozing sets a frame's power save bit, which no cipher covers, while the hardware's own mode is on.
func (d *device) markDozing(tx *mac80211.Tx) {
	if d.ps != psDisabled {
		tx.Bytes = slices.Clone(tx.Bytes)
		tx.Bytes[1] |= byte(frame.PowerSave)
	}
}
