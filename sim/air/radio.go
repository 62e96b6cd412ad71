package air

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/ring"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

// Radio is one device's Wi-Fi hardware. It outlives its driver, so that a device
// keeps its place and its links' settings through a reboot.
//
// It has a main receiver, set by Tune, and a second one for scans, set by
// Survey, so that a scan costs a link nothing.
type Radio struct {
	medium      *Medium
	name        string
	position    Position
	power       dot11.DBm
	backoff     dot11.DBm // of the frame that is being sent
	anchored    bool
	anchorPower float64 // what the radio must send to be heard at its anchor's level
	overrides   []override
	lastPath    path
	bench       bench

	proc        *sim.Process
	forget      func()   // takes back the wish to hear of proc's end
	receive     func(Rx) // nil while the radio is off
	freq        dot11.Freq
	also        []dot11.Freq // the main receiver's further channels
	survey      dot11.Freq
	surveyCause trace.ID
	filter      Filter
	picked      uint64 // the last search of the index that found this radio

	radarFreqs    []dot11.Freq
	radarDetected func()

	queue ring.Buffer[*pending]
	timer *sim.Timer
	life  int // counts Detach calls, so that delayed frames end with their driver
	usage Usage

	siblings []*Radio // the device's other transceivers
}

// Filter says which frames the hardware passes to its driver.
type Filter struct {
	// Addrs are the radio's own addresses. Frames to them are acknowledged.
	Addrs []dot11.MAC
	// BSSIDs are the access points whose beacons and group frames are wanted.
	BSSIDs []dot11.MAC
	// Requests passes group-addressed management frames other than beacons,
	// such as probe requests, as an access point needs.
	Requests bool
	// SurveyRequests does the same for the second receiver.
	SurveyRequests bool
	// Beacons passes those of every access point on the main channel.
	Beacons bool
	// Groups passes group-addressed data frames from any sender, as a network without an access point needs.
	Groups bool
	// All passes every frame on the channel, as a monitor needs.
	All bool
}

// Rx is a received frame.
type Rx struct {
	// Bytes is the frame without FCS. It must not be changed. A beacon's bytes are
	// good only during the call; those of other frames may be kept.
	Bytes  []byte
	Freq   dot11.Freq
	Signal dot11.DBm
	Rate   Rate
}

// Usage is the time that a radio has spent on frames.
type Usage struct{ Transmitting, Receiving time.Duration }

// NewRadio adds a radio, switched off. Its name is for people to read.
func (m *Medium) NewRadio(name string, at Position) *Radio {
	return &Radio{medium: m, name: name, position: at, power: DefaultPower, bench: bench{groups: 1}}
}

// Name returns the name that the radio was given.
func (r *Radio) Name() string { return r.name }

// Freq returns the main receiver's channel, or 0 if it is idle.
func (r *Radio) Freq() dot11.Freq { return r.freq }

// Surveying returns the second receiver's channel, or 0 if it is idle.
func (r *Radio) Surveying() dot11.Freq { return r.survey }

// Usage returns the totals since the radio was made.
func (r *Radio) Usage() Usage { return r.usage }

// Attach switches the radio on, idle, until Detach or the end of p. Like an
// interrupt handler, receive must not wait.
func (r *Radio) Attach(p *sim.Process, receive func(Rx)) {
	r.Detach()
	r.receive = receive
	if r.proc != p {
		r.proc, r.timer = p, p.NewTimer(r.pump)
	}
	r.forget = p.WatchExit(r.Detach)
}

// Detach switches the radio off. Frames still queued vanish without a status.
func (r *Radio) Detach() {
	r.SetFilter(Filter{})
	r.Tune(0)
	r.TuneAlso(nil)
	r.Survey(0)
	r.WatchRadar(nil, nil)
	r.timer.Stop()
	r.receive, r.queue = nil, ring.Buffer[*pending]{}
	r.life++
	if r.forget != nil {
		r.forget()
	}
}

// SetPower sets the transmit power, up to [MaxPower].
func (r *Radio) SetPower(power dot11.DBm) { r.power = min(power, MaxPower) }

// Tune sets the main receiver's channel. Zero idles it.
func (r *Radio) Tune(freq dot11.Freq) {
	r.medium.index.unplace(r)
	r.freq = freq
	r.medium.index.place(r)
}

// TuneAlso has the main receiver hear further channels, as if it were on all of them all the time.
func (r *Radio) TuneAlso(freqs []dot11.Freq) {
	r.medium.index.unplace(r)
	r.also = slices.Clone(freqs)
	r.medium.index.place(r)
}

func (r *Radio) tunedTo(freq dot11.Freq) bool { return r.freq == freq || slices.Contains(r.also, freq) }

// Survey sets the second receiver's channel, where it hears every beacon and
// the frames to the radio's addresses. Zero idles it. The beacons are traced as
// effects of the current cause.
func (r *Radio) Survey(freq dot11.Freq) {
	r.medium.index.unplace(r)
	r.survey, r.surveyCause = freq, r.medium.sched.Cause()
	r.medium.index.place(r)
}

// SetFilter replaces the filter.
func (r *Radio) SetFilter(filter Filter) {
	index := &r.medium.index
	index.unplace(r)
	index.addrs.update(r, r.filter.Addrs, filter.Addrs)
	index.bssids.update(r, r.filter.BSSIDs, filter.BSSIDs)
	filter.Addrs, filter.BSSIDs = slices.Clone(filter.Addrs), slices.Clone(filter.BSSIDs)
	r.filter = filter
	index.place(r)
}

func (r *Radio) listensOn(freq dot11.Freq) bool {
	return r.receive != nil && (r.tunedTo(freq) || r.survey == freq)
}
