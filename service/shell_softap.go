package service

import (
	"errors"
	"fmt"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/activity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/service/internal/shellcmd"
	"github.com/wifistack/wifistack/sim"
)

const (
	// startWait outlasts a supplicant that hangs twice. After it the request is taken back.
	startWait = time.Minute
	// stopWait outlasts a netd that answers nothing, as a stop cannot be taken back.
	stopWait = 5 * time.Minute
)

// Where the hotspot goes in each band. Every country that allows the band allows these.
const (
	channel2GHz dot11.Channel = 6
	channel5GHz dot11.Channel = 36
	// frequency6GHz is channel 37, one of the preferred ones that every scan visits.
	frequency6GHz dot11.Freq = 6135
)

//nolint:staticcheck // Android's words
var errSoftAPFailed = errors.New("Soft AP failed to start. Please check config parameters")

func (c *shellCommand) nextSoftAP() (wifi.APConfiguration, error) {
	network, err := c.NextCredentials()
	config := wifi.APConfiguration{SSID: network.SSID, Security: network.Security, Passphrase: network.Passphrase}
	for err == nil && c.More() {
		option, _ := c.Next("an option")
		switch option {
		case "-x":
			config.SSID, err = shellcmd.HexSSID(network.SSID)
		case "-b":
			config.Channel, config.Frequency, err = c.nextBand()
		default:
			err = shellcmd.UnknownOption(option)
		}
	}
	if err == nil && len(config.SSID) > dot11.MaxSSIDLen {
		err = config.Validate() // Android too counts this among the arguments' faults
	}
	return config, err
}

func (c *shellCommand) nextBand() (dot11.Channel, dot11.Freq, error) {
	band, err := c.Next("a band")
	if err != nil {
		return 0, 0, err
	}
	switch band {
	case "2", "any": // 2.4 GHz suits every country and every kind of security
		return channel2GHz, 0, nil
	case "5":
		return channel5GHz, 0, nil
	case "6":
		return 0, frequency6GHz, nil
	case "bridged":
		return 0, 0, wifi.Errorf(wifi.Unsupported,
			"a bridged hotspot is on two bands at once, and this radio has one channel; use -b 2, 5 or 6")
	}
	return 0, 0, shellcmd.Invalid("Invalid band option %s", printable.String(band))
}

func (c *shellCommand) startSoftAP() error {
	config, err := c.nextSoftAP()
	if errors.Is(err, wifi.Unsupported) {
		return errors.Join(errSoftAPFailed, err)
	}
	if err != nil {
		return err
	}
	if !isOff(c.machine.WifiApState()) {
		// Settings that cannot be saved must not cost the hotspot that runs.
		err = c.SetWifiApConfiguration(config)
		if err == nil {
			err = c.endSoftAP()
		}
	}
	if err == nil {
		err = c.beginSoftAP(config)
	}
	if err != nil {
		return fmt.Errorf("%w\n%s", errSoftAPFailed, err.Error()) // whatever the reason, the usage is no help
	}
	return nil
}

func (c *shellCommand) beginSoftAP(config wifi.APConfiguration) error {
	states, stop := c.watchSoftAP()
	defer stop()
	err := c.SetWifiApEnabled(&config, true)
	if err != nil {
		return err
	}
	for deadline := c.proc.Now() + startWait; ; {
		state, ok := states.Get(max(deadline-c.proc.Now(), sim.NoWait))
		if !ok {
			c.controller.StopSoftAP()
			return fmt.Errorf("it was not up after %v, so it is called off; logcat says what is slow", startWait)
		}
		c.Printf("onStateChanged with state: %d failure reason: 0\n", int32(state))
		if state == wifi.APEnabled {
			c.Printf(" SAP is enabled successfully\n")
			return nil
		}
		if state == wifi.APFailed {
			c.Printf(" SAP failed to start\n")
			return errors.New("logcat has the cause, such as a band that this country does not allow")
		}
	}
}

func (c *shellCommand) stopSoftAP() error {
	err := c.endSoftAP()
	if err == nil {
		c.Printf("Soft AP stopped successfully\n")
	}
	return err
}

// endSoftAP asks even if the hotspot is off, as one may be waiting for the supplicant to stop.
func (c *shellCommand) endSoftAP() error {
	states, stop := c.watchSoftAP()
	defer stop()
	err := c.SetWifiApEnabled(nil, false)
	if err != nil {
		return errors.Join(errors.New("Soft AP failed to stop"), err) //nolint:staticcheck // Android's words
	}
	deadline := c.proc.Now() + stopWait
	for state := c.machine.WifiApState(); !isOff(state); {
		var ok bool
		state, ok = states.Get(max(deadline-c.proc.Now(), sim.NoWait))
		if !ok {
			return fmt.Errorf("the hotspot is still stopping after %v; logcat says what is slow", stopWait)
		}
	}
	return nil
}

func isOff(state wifi.APState) bool { return state == wifi.APDisabled || state == wifi.APFailed }

// watchSoftAP collects the states that the hotspot goes through from now on.
func (c *shellCommand) watchSoftAP() (states *sim.Queue[wifi.APState], stop func()) {
	states = sim.NewQueue[wifi.APState](c.proc, "the hotspot's state")
	listening := false // the sticky broadcast is old news
	stop = c.broadcasts.Listen(func(intent activity.Intent) {
		if listening {
			states.Put(wifi.APState(intent.IntExtra(wifi.ExtraWifiState, int32(wifi.APFailed))))
		}
	}, wifi.ActionAPStateChanged)
	listening = true
	return states, stop
}
