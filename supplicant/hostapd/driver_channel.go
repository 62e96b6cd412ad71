package hostapd

import (
	"errors"

	"github.com/wifistack/wifistack/internal/phy"
)

// Span is a channel of any width: its Primary frequency, its Width, and, if that
// is above 20 MHz, the middle of each segment in Center1 and Center2.
type Span = phy.Span

// DFSDriver is a [Driver] that can check a channel for radar and move a running
// network. Its [Listener] is also a [DFSListener]. Without it, hostapd refuses a
// channel that needs a check, and restarts the network to move it.
type DFSDriver interface {
	// StartCAC listens for radar before the first beacon: the channel
	// availability check. [CACFinished] or [CACAborted] follows.
	StartCAC(span Span, ht bool) error
	// SwitchChannel announces a move, and makes it when the count runs out.
	SwitchChannel(s ChannelSwitch) error
}

// DFSListener hears a [DFSDriver]'s events.
type DFSListener interface {
	// Radar reports an event, which [Driver.Channels] already reflects.
	Radar(event RadarEvent, span Span)
	// ChannelSwitch reports that a move has been announced, and later that it has finished.
	ChannelSwitch(to Span, finished bool)
}

// ChannelSwitch is a move to another channel.
type ChannelSwitch struct {
	// During is the beacon with the announcement, and After the one on the new channel.
	During, After AP
	Count         uint8  // beacons until the move
	CountAt       uint16 // where in During.Tail the kernel counts them down
	BlockTx       bool   // nothing but beacons may be sent meanwhile
}

// RadarEvent is a change in a channel's [DFSState]. The values are those of enum nl80211_radar_event.
type RadarEvent uint8

// The events.
const (
	RadarDetected RadarEvent = iota
	CACFinished
	CACAborted
	NOPFinished   // the 30 minutes of non-occupancy after radar are over
	PreCACExpired // a checked channel was left unused
)

// DFSState is what is known of radar on a channel. The values are those of enum nl80211_dfs_state.
type DFSState uint8

// The states.
const (
	DFSUsable      DFSState = iota // after a check
	DFSUnavailable                 // radar was heard
	DFSAvailable                   // at once
)

// noDFS stands in for a [Driver] that is no [DFSDriver].
type noDFS struct{}

func (noDFS) StartCAC(Span, bool) error         { return errors.ErrUnsupported }
func (noDFS) SwitchChannel(ChannelSwitch) error { return errors.ErrUnsupported }

func asDFS(driver Driver) DFSDriver {
	if dfs, ok := driver.(DFSDriver); ok {
		return dfs
	}
	return noDFS{}
}
