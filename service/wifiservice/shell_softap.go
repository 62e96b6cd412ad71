package wifiservice

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/service/internal/shellcmd"
	"github.com/wifistack/wifistack/sim"
)

// softAPWait outlasts a daemon that hangs.
const softAPWait = time.Minute

const softAPUsage = "<ssid> open|wpa2|wpa3|wpa3_transition|owe [<passphrase>] [-b 2|5|6|any] [-x] " +
	"[-w 20|40|80|160|320] [-f <MHz>]"

//nolint:staticcheck // Android's words
var errSoftAPFailed = errors.New("Soft AP failed to start. Please check config parameters")

func softAPVerbs() []verb {
	return []verb{
		{Name: "start-softap", Usage: softAPUsage, Words: anyWords, RootOnly: true, Run: (*shell).startSoftAP,
			Help: "Starts the hotspot, beside the phone's own network. -b: the band; 6 needs wpa3 or owe. " +
				"-x: the SSID is hex. -w: the most MHz that it may take; it takes 20. -f: the channel."},
		{Name: "stop-softap", RootOnly: true, Help: "Stops the hotspot.", Run: (*shell).stopSoftAP},
		{Name: "start-lohs", Usage: softAPUsage, Words: anyWords, RootOnly: true, Run: (*shell).startLocalOnly,
			Help: "Starts a local-only hotspot, which no app may share."},
		{Name: "stop-lohs", RootOnly: true, Help: "Stops the local-only hotspot, whoever holds it.",
			Run: (*shell).stopLocalOnly},
		{Name: "get-softap-supported-features", Help: "Lists what the hotspot can do.", Run: (*shell).softAPFeatures},
	}
}

var bandWords = map[string]wifi.Bands{
	"2": wifi.Band2GHz, "5": wifi.Band5GHz, "6": wifi.Band6GHz, "any": wifi.Band2GHz | wifi.Band5GHz | wifi.Band6GHz,
}

func (c *shell) nextSoftAP() (config wifi.SoftAPConfiguration, err error) {
	given, err := c.NextCredentials()
	if err != nil {
		return config, err
	}
	config.SSID, config.Security, config.Passphrase = given.SSID, given.Security, given.Passphrase
	err = c.Options(func(option string) (err error) {
		switch option {
		case "-x":
			config.SSID, err = shellcmd.HexSSID(given.SSID)
		case "-b":
			config.Bands, err = c.nextBands()
		case "-f":
			config.Frequency, err = c.nextFrequency()
		case "-w":
			err = c.nextMaxWidth()
		default:
			err = shellcmd.UnknownOption(option)
		}
		return err
	})
	if err != nil {
		return config, err
	}
	return config, config.Validate()
}

func (c *shell) nextBands() (wifi.Bands, error) {
	switch word, err := c.Next("a band"); {
	case err != nil || bandWords[word] != 0:
		return bandWords[word], err
	case word == "bridged" || word == "bridged_2_5" || word == "bridged_2_6" || word == "bridged_5_6":
		return 0, wifi.Errorf(wifi.Unsupported,
			"a bridged hotspot is on two bands at once, and this one has a single radio; use -b 2, 5 or 6")
	default:
		return 0, shellcmd.Invalid("Invalid band option %s", printable.String(word))
	}
}

// nextMaxWidth has only to check the word: a hotspot of 20 MHz keeps to every limit.
func (c *shell) nextMaxWidth() error {
	word, err := c.Next("a width")
	if err == nil && !slices.Contains([]string{"20", "40", "80", "160", "320"}, word) {
		return shellcmd.Invalid("Invalid bandwidth option %s", printable.String(word))
	}
	return err
}

func (c *shell) nextFrequency() (dot11.Freq, error) {
	text, _ := c.Next("a frequency")
	mhz, err := strconv.ParseUint(text, 10, 16)
	if err != nil || mhz == 0 {
		return 0, shellcmd.Invalid("-f option requires a valid channel frequency")
	}
	return dot11.Freq(mhz), nil
}

// hotspotNews is the shell's callback for both kinds of hotspot. It turns each call into a line to print.
type hotspotNews struct{ lines *sim.Queue[newsLine] }

type newsLine struct {
	text string
	// last ends the command, with failure or without.
	last    bool
	failure error
}

func (n hotspotNews) put(line newsLine) error {
	n.lines.Put(line)
	return nil
}

func (n hotspotNews) OnStateChanged(state wifi.APState, failure wifi.StartFailure) error {
	const format = "onStateChanged with state: SoftApState{mState=%d, mFailureReason=%d}"
	line := newsLine{text: fmt.Sprintf(format, state, failure)}
	switch state {
	case wifi.APEnabled:
		line.text += "\n SAP is enabled successfully"
	case wifi.APDisabled:
		line.text += "\n SAP is disabled"
		line.last, line.failure = true, errors.New("it was stopped; logcat has the cause")
	case wifi.APFailed:
		line.text += "\n SAP failed to start"
		line.last, line.failure = true, fmt.Errorf("%s: logcat has the cause", failure)
	default:
	}
	return n.put(line)
}

func (n hotspotNews) OnConnectedClientsOrInfoChanged(info wifi.SoftAPInfo, clients []dot11.MAC) error {
	if info.Frequency == 0 {
		return nil
	}
	return n.put(newsLine{last: true, text: fmt.Sprintf("onConnectedClientsOrInfoChanged, infos: {SoftApInfo{"+
		"frequency= %d,bssid=%s, wifiStandard= %d, mIdleShutdownTimeoutMillis= %d}}, clients: %v, isBridged: false",
		info.Frequency, info.BSSID, info.Standard, info.ShutdownTimeout.Milliseconds(), clients)})
}

func (hotspotNews) OnBlockedClientConnecting(dot11.MAC, wifi.BlockReason) error { return nil }

func (n hotspotNews) OnHotspotStarted(config wifi.SoftAPConfiguration) error {
	return n.put(newsLine{last: true, text: "Lohs onStarted, config = " + config.String()})
}

func (n hotspotNews) OnHotspotStopped() error {
	return n.put(newsLine{last: true, text: "Lohs onStopped"})
}

func (n hotspotNews) OnHotspotFailed(failure wifi.LocalOnlyFailure) error {
	return n.put(newsLine{last: true, failure: failure, text: fmt.Sprintf("Lohs onFailed: %d", int32(failure))})
}

func (c *shell) newNews() hotspotNews {
	return hotspotNews{sim.NewQueue[newsLine](c.proc, "the hotspot")}
}

// follow prints the news until the hotspot is on the air, or has failed.
func (c *shell) follow(news hotspotNews) error {
	defer news.lines.Close()
	for {
		line, ok := news.lines.Get(softAPWait)
		if !ok {
			return fmt.Errorf("it was not up after %v, and is still starting; logcat says what is slow", softAPWait)
		}
		c.Printf("%s\n", line.text)
		if line.last {
			return line.failure
		}
	}
}

func (c *shell) startSoftAP() error {
	config, err := c.nextSoftAP()
	if errors.Is(err, wifi.InvalidArguments) {
		return err
	}
	news := c.newNews()
	callback := wifi.NewSoftAPCallbackStub(c.ipc, news)
	err = c.runIf(err, func() error {
		err := c.startTethering(&config)
		if err != nil {
			return err
		}
		return c.tethering.callbacks.register(c.loop, callback, func() {})
	})
	if err == nil {
		err = errors.Join(c.follow(news), c.UnregisterSoftAPCallback(callback))
	}
	if err != nil {
		return fmt.Errorf("%w\n%s", errSoftAPFailed, err.Error()) // whatever the reason, the usage is no help
	}
	return nil
}

func (c *shell) stopSoftAP() error {
	err := c.SetWifiApEnabled(nil, false)
	if err == nil {
		c.drain()
	}
	c.Printf("Soft AP %s\n", shellcmd.Choose(err == nil, "stopped successfully", "failed to stop"))
	return err
}

func (c *shell) startLocalOnly() error {
	config, err := c.nextSoftAP()
	news, who := c.newNews(), c.caller()
	callback := wifi.NewLocalOnlyHotspotCallbackStub(c.ipc, news)
	err = c.runIf(err, func() error {
		if c.localOnly.held() || c.tethering.active() {
			return wifi.Errorf(wifi.Busy, "Lohs failed to start: a hotspot is already on; stop it first")
		}
		return c.holdLocalOnly(who, callback, &config)
	})
	if err != nil {
		return err
	}
	return c.follow(news)
}

func (c *shell) stopLocalOnly() error {
	return c.run(func() error {
		c.stopAllLocalOnly()
		c.Printf("Lohs stopped successfully\n")
		return nil
	})
}

func (c *shell) softAPFeatures() error {
	c.Printf("wifi_softap_wpa3_sae_supported\n") // the framework picks the channel, and there are no bridges
	return nil
}
