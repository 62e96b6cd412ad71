package wifinative

import (
	"github.com/wifistack/wifistack/binder/aidl/wifihal"
	"github.com/wifistack/wifistack/dot11"
)

// DeviceWiphyCapabilities returns the best that an interface's radio can do.
func (n *Native) DeviceWiphyCapabilities(name Iface) (Capabilities, error) {
	if n.find(name) == nil {
		return Capabilities{}, errNoIface("interface", name)
	}
	n.proc.Trace(traceCapabilities, "%s", name)
	return n.wificond.capabilities(name)
}

// ChannelsForBand returns where the country lets a hotspot start without first listening for radar.
func (n *Native) ChannelsForBand(band dot11.Band) (freqs []dot11.Freq, err error) {
	var bands wifihal.Bands
	switch band {
	case dot11.Band2GHz:
		bands = wifihal.Band2GHz
	case dot11.Band5GHz:
		bands = wifihal.Band5GHz
	case dot11.Band6GHz:
		bands = wifihal.Band6GHz
	}
	n.proc.Trace(traceChannels, "%s, for a hotspot", band)
	err = n.hal.call(func(chip wifihal.ChipProxy) error {
		channels, err := chip.GetUsableChannels(bands, wifihal.RoleSoftAP, 0)
		for _, channel := range channels {
			freqs = append(freqs, channel.Freq)
		}
		return err
	})
	return freqs, err
}

// SetCountryCode goes through the supplicant if that runs, as WifiCountryCode has it, and otherwise to the chip.
func (n *Native) SetCountryCode(country dot11.Country) error {
	if n.supplicantDaemon.inUse {
		n.proc.Trace(traceStaCountry, "%q", country)
		return n.supplicantDaemon.check(n.supplicant.setCountryCode(n.client.name, country))
	}
	n.proc.Trace(traceChipCountry, "%q", country)
	return n.hal.call(func(chip wifihal.ChipProxy) error { return chip.SetCountryCode(country) })
}

// SetMaxTxPower limits an interface's transmit power until it is torn down. Android has no such method.
func (n *Native) SetMaxTxPower(name Iface, limit dot11.DBm) error {
	return n.hal.call(func(chip wifihal.ChipProxy) error { return chip.SetMaxTxPower(string(name), limit) })
}

// SetPowerSave lets the station doze, or not. Low latency overrides it for as long as that lasts.
func (n *Native) SetPowerSave(name Iface, enable bool) error {
	err := n.supplicantDaemon.check(n.supplicant.setPowerSave(name, enable && !n.hal.lowLatency))
	if err == nil && n.hal.lowLatency {
		n.client.powerSave = &enable
	}
	return err
}

// SetLowLatencyMode keeps the radio from dozing, until the last interface is torn down.
func (n *Native) SetLowLatencyMode(enable bool) error {
	n.proc.Trace(traceLowLatency, "%t", enable)
	mode := wifihal.LatencyNormal
	if enable {
		mode = wifihal.LatencyLow
	}
	err := n.hal.call(func(chip wifihal.ChipProxy) error { return chip.SetLatencyMode(mode) })
	if err != nil {
		return err
	}
	n.hal.lowLatency = enable
	c := n.client
	if enable || c == nil || c.powerSave == nil {
		return nil
	}
	wish := *c.powerSave
	c.powerSave = nil
	return n.SetPowerSave(c.name, wish)
}
