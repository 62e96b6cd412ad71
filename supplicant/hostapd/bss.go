package hostapd

import (
	"fmt"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
)

// farewellTime is how long the radio gets to send the last deauthentication.
const farewellTime = 10 * time.Millisecond

// bss is the network for as long as it is on the air, like struct hostapd_data.
type bss struct {
	*Daemon
	radio   Radio
	channel Channel
	offer   *offer

	stations stationTable
	group    groupKeys
	pmksa    rsn.Cache
}

func (d *Daemon) enable() error {
	b := &bss{Daemon: d}
	d.proc.Trace(pointSetup, "%s on %d MHz", d.config.SSID, d.config.Freq)
	var err error
	b.radio, err = d.driver.Open(d.loop, d.config.Interface, d.config.BSSID, listener{d})
	if err != nil {
		return fmt.Errorf("could not make %s an access point: %w", d.config.Interface, err)
	}
	if err := b.start(); err != nil {
		d.driver.Close()
		return err
	}
	d.bss = b
	d.event("AP-ENABLED ")
	return nil
}

func (b *bss) start() error {
	c := &b.config
	if c.Country != "" {
		if err := b.driver.SetCountry(c.Country); err != nil {
			return fmt.Errorf("could not set the country to %s: %w", c.Country, err)
		}
	}
	channels, err := b.driver.Channels(c.Freq.Band())
	if err != nil {
		return fmt.Errorf("could not list the radio's channels: %w", err)
	}
	b.channel, err = pickChannel(channels, c.Freq)
	if err != nil {
		return err
	}
	b.offer = newOffer(c, channels)
	if err := b.driver.StartAP(b.beacon()); err != nil {
		return fmt.Errorf("could not start beaconing on channel %d: %w", c.Freq.Channel(), err)
	}
	if len(b.offer.akms) > 0 {
		return b.startGroupKeys()
	}
	return nil
}

func pickChannel(channels []Channel, freq dot11.Freq) (Channel, error) {
	var why string
	switch i := slices.IndexFunc(channels, func(c Channel) bool { return c.Freq == freq }); {
	case i < 0:
		why = "DISABLED"
	case channels[i].NoIR:
		why = "NO-IR"
	case channels[i].Radar:
		why = "RADAR"
	default:
		return channels[i], nil
	}
	return Channel{}, fmt.Errorf("channel %d (%d MHz) not allowed for AP mode, flags: %s; choose another channel, or a country that allows it",
		freq.Channel(), freq, why)
}

// disable takes the network off the air, with a word to the stations if the radio can still send one.
func (d *Daemon) disable(farewell bool) {
	b := d.bss
	if b == nil {
		return
	}
	d.proc.Trace(pointDisable, "%s", d.config.SSID)
	b.group.stop()
	if farewell {
		b.expel(dot11.Broadcast(), deauthentication, dot11.ReasonDeauthLeaving)
		d.proc.Sleep(farewellTime)
	}
	b.forgetAll()
	d.bss = nil
	d.driver.Close()
	d.event("AP-DISABLED ")
}

// send sends a management frame with the given body.
func (b *bss) send(kind frame.Kind, to dot11.MAC, body []byte, wantStatus bool) bool {
	f := frame.Frame{Header: frame.Management(kind, to, b.radio.Addr, b.radio.Addr), Body: body}
	return b.succeeded("send a management frame", b.driver.SendFrame(f.Bytes(), wantStatus))
}

// receive follows ieee802_11_mgmt.
func (b *bss) receive(f frame.Frame) {
	switch {
	case f.Addr2.IsGroup() || f.Addr2.IsZero() || f.Addr2 == b.radio.Addr:
	case f.Kind == frame.KindProbeRequest:
		b.handleProbe(f)
	case f.Addr1 != b.radio.Addr || f.Addr3 != b.radio.Addr:
	case f.Kind == frame.KindAuth:
		b.handleAuth(f)
	case f.Kind == frame.KindAssocRequest || f.Kind == frame.KindReassocRequest:
		b.handleAssoc(f)
	case f.Kind == frame.KindDeauth || f.Kind == frame.KindDisassoc:
		b.handleLeave(f)
	case f.Kind == frame.KindAction:
		b.handleAction(f)
	}
}

// sent follows ieee802_11_mgmt_cb.
func (b *bss) sent(f frame.Frame, acked bool) {
	switch s := b.stations.get(f.Addr1); {
	case s == nil:
	case f.Kind == frame.KindAssocResponse || f.Kind == frame.KindReassocResponse:
		b.assocResponseSent(s, acked)
	case f.Kind == frame.KindDeauth || f.Kind == frame.KindDisassoc:
		b.finishExpulsion(s)
	}
}

// listener passes the driver's events to the network, if there is one.
type listener struct{ *Daemon }

func (l listener) FrameReceived(raw []byte) {
	if f, err := frame.Parse(raw); err == nil && l.bss != nil {
		l.bss.receive(f)
	}
}

func (l listener) FrameSent(raw []byte, acked bool) {
	if f, err := frame.Parse(raw); err == nil && l.bss != nil {
		l.bss.sent(f, acked)
	}
}

func (l listener) EAPOLReceived(from dot11.MAC, packet []byte) {
	if l.bss != nil {
		l.bss.handleEAPOL(from, packet)
	}
}

func (l listener) StationAnswered(addr dot11.MAC) {
	if l.bss != nil {
		l.bss.pollAnswered(addr)
	}
}

func (l listener) UnknownStation(addr dot11.MAC) {
	if l.bss != nil {
		l.bss.handleStranger(addr)
	}
}

func (l listener) InterfaceDown() {
	if l.bss != nil {
		l.event("INTERFACE-DISABLED ")
		l.disable(false)
	}
}
