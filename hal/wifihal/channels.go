package wifihal

import (
	aidl "github.com/wifistack/wifistack/binder/aidl/wifihal"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/nlclient"
)

func (c *chip) SetCountryCode(country dot11.Country) error {
	if err := c.valid(); err != nil {
		return err
	}
	c.server.proc.Trace(traceCountry, "%q", country)
	return c.server.failed("set the country", c.netlink.SetCountry(country))
}

// GetUsableChannels asks the kernel each time, because the country can change. No filter removes anything: there
// is no cellular modem, and each interface has a radio of its own.
func (c *chip) GetUsableChannels(bands aidl.Bands, roles aidl.Roles, _ int32) ([]aidl.UsableChannel, error) {
	if err := c.valid(); err != nil {
		return nil, err
	}
	wiphy, err := c.server.station.wdev.Radio()
	if err != nil {
		return nil, c.server.failed("read the channels", err)
	}
	var usable []aidl.UsableChannel
	for _, channel := range wiphy.Channels {
		if allowed := rolesOn(channel) & roles; allowed != 0 && bandOf(channel)&bands != 0 {
			usable = append(usable, aidl.UsableChannel{Freq: channel.Freq, Roles: allowed})
		}
	}
	c.server.proc.Trace(traceChannels, "channels: %d", len(usable))
	return usable, nil
}

func rolesOn(channel nlclient.Channel) aidl.Roles {
	switch {
	case channel.Disabled:
		return 0
	case channel.NoIR:
		return aidl.RoleStation
	}
	return aidl.RoleStation | aidl.RoleSoftAP
}

func bandOf(channel nlclient.Channel) aidl.Bands {
	switch band := channel.Freq.Band(); {
	case band == dot11.Band2GHz:
		return aidl.Band2GHz
	case band == dot11.Band6GHz:
		return aidl.Band6GHz
	case channel.Radar:
		return aidl.Band5GHzDFS
	}
	return aidl.Band5GHz
}
