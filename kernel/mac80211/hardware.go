package mac80211

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// Hardware is what mac80211 needs of a driver, after struct ieee80211_ops. No method may wait.
// It may implement [cfg80211.VendorOps] too.
type Hardware interface {
	// Configure replaces the radio's settings.
	Configure(config Config)
	// Doze says whether the main receiver may sleep between beacons.
	Doze(dozing bool)
	// Transmit queues a frame. Its Done is called later, whatever becomes of it.
	Transmit(tx Tx)
	// Beacon sends a beacon at once. It keeps neither tx nor its bytes.
	Beacon(tx *Tx)
	// QueueWork runs work later, on the thread that hands management frames to [Device.Receive].
	QueueWork(work func())
	// Survey describes the channels that the radio has listened on.
	Survey() []cfg80211.Survey

	// Scan starts a scan, as hw_scan does. There is one at a time.
	Scan(scan *Scan)
	// AbortScan makes the scan end soon, and DropScan before it returns.
	AbortScan()
	DropScan()
	// StartSchedScan repeats a scan until StopSchedScan. Only what matches is
	// heard, and Done follows each round that heard something.
	StartSchedScan(scan *Scan, schedule cfg80211.Schedule)
	StopSchedScan()
	// Listen hears a channel beside the configured one, outside any scan. Zero ends that.
	Listen(freq dot11.Freq)
}

// Config is what the interfaces together need of the radio.
type Config struct {
	Channel cfg80211.ChannelDef // zero while none needs one
	// Others are the further channels of a radio that can be on several.
	Others []cfg80211.ChannelDef
	Power  dot11.DBm // that of the loudest interface
	// Radar asks for [Device.RadarDetected] if there is any on the channel.
	Radar bool
	// Addrs are the radio's own addresses, and BSSIDs the access points whose beacons and group frames are wanted.
	Addrs, BSSIDs []dot11.MAC
	// Requests asks for group-addressed management frames, such as probe requests.
	Requests bool
	// Beacons asks for those of every access point on the channel.
	Beacons bool
	// Groups asks for anybody's group-addressed data frames, as a network of equals needs.
	Groups bool
	// Monitor asks for every frame on the channel to be shown to [Device.Monitor], and the radio's own beacons.
	Monitor bool
}

func (c *Config) isOn(freq dot11.Freq) bool {
	same := func(channel cfg80211.ChannelDef) bool { return channel.Freq == freq }
	return same(c.Channel) || slices.ContainsFunc(c.Others, same)
}

// Rate is the speed of a frame: Kbps and, from 802.11n on, HT, MCS and a [dot11.Format].
type Rate = phy.Rate

// Tx is a finished frame, after struct ieee80211_tx_info.
type Tx struct {
	Bytes    []byte // without FCS
	Freq     dot11.Freq
	Rate     Rate      // zero for the band's lowest
	NoAck    bool      // send a unicast frame only once
	Attempts uint8     // how often to try otherwise; 0 for the hardware's own limit
	RTS      bool      // reserve the channel first
	Backoff  dot11.DBm // how far below [Config.Power] to send
	// Note tells the trace what an encrypted frame holds.
	Note string
	// Done, if set, gets the outcome.
	Done func(TxStatus)
}

// TxStatus is the outcome of a transmission.
type TxStatus struct {
	Acked     bool
	Retries   int
	AckSignal dot11.DBm
}

// Rx is a received frame, after struct ieee80211_rx_status. Its bytes must not be changed.
type Rx struct {
	Bytes  []byte // without FCS
	Freq   dot11.Freq
	Signal dot11.DBm
	Rate   Rate
}

// Scan is a scan for the hardware to time. What is sent and what is made of the answers is mac80211's part.
type Scan struct {
	*cfg80211.ScanRequest
	Interface string
	// LastNetwork is the one that the interface last tried to join, if any. It matters only to the trace.
	LastNetwork dot11.SSID
	// Probe builds a probe request.
	Probe func(ssid dot11.SSID, freq dot11.Freq) Tx
	// Heard takes a beacon or a probe response, and keeps its bytes.
	Heard func(rx Rx)
	Done  func(aborted bool)
}
