package hostapd

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/supplicant/internal/chantext"
)

// switchChannel has the beacons announce a move, which the stations then make too.
func (b *bss) switchChannel(list channelList, to Span, count uint8, blockTx bool) error {
	b.proc.Trace(pointSwitch, "to %s, after %d beacons", to, count)
	moved := b.config
	moved.tune(to)
	s := ChannelSwitch{
		During: b.beacon(&b.config, b.offer), After: b.beacon(&moved, newOffer(&moved, list)),
		Count: count, BlockTx: blockTx,
	}
	s.CountAt = uint16(len(s.During.Tail) + frame.SwitchCountAt)
	announcement := frame.ChannelSwitch{To: to, Count: count, Quiet: blockTx}
	s.During.Tail = frame.Elements(slices.Clip(s.During.Tail)).WithChannelSwitch(announcement)
	err := b.dfs.SwitchChannel(s)
	b.switching = err == nil
	return err
}

// ChannelSwitch implements [DFSListener].
func (l listener) ChannelSwitch(to Span, finished bool) {
	b := l.bss
	if b == nil {
		return
	}
	list, err := l.listChannels()
	if err != nil {
		// The move is a fact. The old list serves for all but the state of radar.
		list = b.channels
	}
	dfs := len(list.radarChannels(to)) > 0
	l.emit(channelSwitch{to: to, ht: b.offer.needsHT(), dfs: dfs, finished: finished})
	if !finished {
		return
	}
	l.proc.Trace(pointSwitched, "%s", to)
	l.config.tune(to)
	b.switching, b.channels, b.offer = false, list, newOffer(&l.config, list)
	l.emit(csaFinished{to, dfs})
	if list.dfsState(to) == DFSUnavailable {
		l.carryOn(l.avoidRadar())
	}
}

// switchRequest is the arguments of CHAN_SWITCH.
type switchRequest struct {
	count       uint8
	freq        dot11.Freq
	offset      int // sec_channel_offset
	bandwidth   int
	center1     dot11.Freq
	center2     dot11.Freq
	ht, vht, he bool
	blockTx     bool
}

// parseSwitch reads the likes of "5 5180 sec_channel_offset=1 center_freq1=5210 bandwidth=80 ht vht".
func parseSwitch(arguments string) (switchRequest, error) {
	const highestFreq = 7125
	var r switchRequest
	words := strings.Fields(arguments)
	if len(words) < 2 {
		return r, errors.New("expected a count of beacons and a frequency")
	}
	err := errors.Join(setNumber(&r.count, words[0], 0, math.MaxUint8), setNumber(&r.freq, words[1], 1, highestFreq))
	flags := map[string]*bool{"ht": &r.ht, "vht": &r.vht, "he": &r.he, "blocktx": &r.blockTx}
	for _, word := range words[2:] {
		switch key, value, _ := strings.Cut(word, "="); {
		case flags[word] != nil:
			*flags[word] = true
		case key == "sec_channel_offset":
			err = errors.Join(err, setNumber(&r.offset, value, -1, 1))
		case key == "bandwidth":
			err = errors.Join(err, setNumber(&r.bandwidth, value, 0, 160))
		case key == "center_freq1":
			err = errors.Join(err, setNumber(&r.center1, value, 0, highestFreq))
		case key == "center_freq2":
			err = errors.Join(err, setNumber(&r.center2, value, 0, highestFreq))
		default:
			err = errors.Join(err, fmt.Errorf("unknown option '%s'", printable.String(word)))
		}
	}
	return r, err
}

// span works out the channel, and refuses numbers that contradict each other.
func (r switchRequest) span() (Span, error) {
	span := Span{Primary: r.freq, Center2: r.center2}
	switch {
	case r.bandwidth == 160:
		span.Width, span.Center1 = dot11.Width160, r.center1
	case r.bandwidth == 80 && r.center2 != 0:
		span.Width, span.Center1 = dot11.Width80Plus80, r.center1
	case r.bandwidth == 80:
		span.Width, span.Center1 = dot11.Width80, r.center1
	case r.offset != 0:
		span.Width, span.Center1 = dot11.Width40, dot11.Freq(int(r.freq)+10*r.offset)
	}
	agrees := (r.center1 == 0 || r.center1 == span.Center()) &&
		(r.bandwidth == 0 || r.bandwidth == int(span.SegmentWidth()))
	if !span.OnGrid() || !agrees || r.offset != chantext.Secondary(span) {
		return span, errors.New("the frequency, bandwidth, sec_channel_offset and center_freq1 make no channel")
	}
	return span, nil
}

// switchCommand carries out CHAN_SWITCH. The network keeps its band and its generations.
func (b *bss) switchCommand(arguments string) error {
	r, err := parseSwitch(arguments)
	if err != nil {
		return err
	}
	to, err := r.span()
	if err != nil {
		return err
	}
	switch mode := b.offer.mode; {
	case b.switching:
		return errors.New("another switch is under way")
	case to.Primary.Band() != b.config.Freq.Band():
		return fmt.Errorf("%d MHz is in another band", to.Primary)
	case (to.Primary == channel14) != (b.config.Freq == channel14):
		return errors.New("channel 14 has other rates than the rest")
	case r.ht && !b.offer.needsHT(), r.vht && !mode.VHT, r.he && !mode.HE, to.Width > b.offer.widest():
		return errors.New("that takes a generation which is off; set ieee80211n, ieee80211ac or ieee80211ax")
	}
	list, err := b.listChannels()
	if err != nil {
		return err
	}
	if err := list.permit(to); err != nil {
		return err
	}
	switch list.dfsState(to) {
	case DFSUnavailable:
		return fmt.Errorf("radar was heard on channel %d; choose another", to.Primary.Channel())
	case DFSUsable:
		return b.restartOn(to)
	default:
		return b.switchChannel(list, to, r.count, r.blockTx)
	}
}
