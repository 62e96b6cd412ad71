package hostapd

import (
	"fmt"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/supplicant/hostapd/internal/rrb"
)

// farewellTime is how long the radio gets to send the last deauthentication.
const farewellTime = 10 * time.Millisecond

// bss is the network for as long as it is on the air, like struct hostapd_data.
type bss struct {
	*Daemon
	channels  channelList
	offer     *offer
	switching bool // the beacons announce a move to another channel

	stations stationTable
	group    groupKeys
	pmksa    rsn.Cache
	michael  rsn.MichaelGuard

	sightings []*sighting // the least recently heard first
	ftKeys    keyStore
	holders   []*keyHolder
	sequence  rrb.Sequence // of our last frame to a key holder
}

func (d *Daemon) enable() error {
	d.proc.Trace(pointSetup, "%s on %s", d.config.SSID, d.config.span())
	var err error
	d.radio, err = d.driver.Open(d.loop, d.config.Interface, d.config.BSSID, listener{d})
	if err != nil {
		return fmt.Errorf("could not make %s an access point: %w", d.config.Interface, err)
	}
	err = d.setCountry()
	if err == nil {
		err = d.takeChannel()
	}
	if err != nil {
		d.driver.Close()
	}
	return err
}

func (d *Daemon) setCountry() error {
	country := d.config.Country
	if country == "" {
		return nil
	}
	if err := d.driver.SetCountry(country); err != nil {
		return fmt.Errorf("could not set the country to %s: %w", country, err)
	}
	return nil
}

// startBSS puts the network on the air, on a channel that is available.
func (d *Daemon) startBSS(channels channelList) error {
	b := &bss{Daemon: d, channels: channels, offer: newOffer(&d.config, channels)}
	if err := d.driver.StartAP(b.beacon(&d.config, b.offer)); err != nil {
		return fmt.Errorf("could not start beaconing on channel %d: %w", d.config.Freq.Channel(), err)
	}
	var err error
	switch {
	case len(b.offer.akms) > 0:
		err = b.startGroupKeys()
	case b.offer.wep:
		err = b.installWEPKeys()
	}
	if err != nil {
		return err
	}
	d.bss, d.state = b, enabled
	d.emit(apEnabled{})
	return nil
}

// disable takes the network off the air, with a word to the stations if the radio can still send one.
func (d *Daemon) disable(farewell bool) {
	if d.state == disabled {
		return
	}
	d.proc.Trace(pointDisable, "%s", d.config.SSID)
	if d.bss != nil {
		d.bss.stop(farewell)
	}
	d.bss, d.state = nil, disabled
	d.driver.Close()
	d.emit(apDisabled{})
}

func (b *bss) stop(farewell bool) {
	b.group.stop()
	if farewell {
		b.expel(dot11.Broadcast(), deauthentication, dot11.ReasonDeauthLeaving)
		b.proc.Sleep(farewellTime)
	}
	b.forgetAll()
}

// send sends a management frame with the given body.
func (b *bss) send(kind frame.Kind, to dot11.MAC, body []byte, wantStatus bool) bool {
	f := frame.Frame{Header: frame.Management(kind, to, b.radio.Addr, b.radio.Addr), Body: body}
	return b.succeeded("send a management frame", b.driver.SendFrame(f.Bytes(), wantStatus))
}

// receive follows ieee802_11_mgmt.
func (b *bss) receive(f frame.Frame, signal dot11.DBm) {
	if f.Addr2.IsGroup() || f.Addr2.IsZero() || f.Addr2 == b.radio.Addr {
		return
	}
	b.track(f.Addr2, signal)
	switch {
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

// handleAction follows handle_action. The kernel has dropped a frame that should have been protected and was not.
func (b *bss) handleAction(f frame.Frame) {
	s := b.stations.get(f.Addr2)
	if s == nil || s.link == nil || len(f.Body) == 0 {
		return
	}
	switch frame.Category(f.Body[0]) {
	case frame.CategorySAQuery:
		b.handleSAQuery(s, f.Body)
	case frame.CategoryRadioMeasurement:
		b.handleNeighborRequest(s, f.Body)
	case frame.CategoryWNM:
		b.handleWNM(s, f.Body)
	case frame.CategoryFT:
		b.returnAction(f)
	default:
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

func (l listener) FrameReceived(raw []byte) { l.FrameHeard(raw, 0) }

func (l listener) FrameHeard(raw []byte, signal dot11.DBm) {
	if f, err := frame.Parse(raw); err == nil && l.bss != nil {
		l.bss.receive(f, signal)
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
	if l.state != disabled {
		l.emit(interfaceDisabled{})
		l.disable(false)
	}
}
