package air

import (
	"math"
	"slices"

	"github.com/wifistack/wifistack/dot11"
)

// Position is a place on the map, in metres.
type Position struct{ X, Y float64 }

const (
	// DefaultPower is a new radio's transmit power.
	DefaultPower dot11.DBm = 20
	// MaxPower is the most that a radio can transmit.
	MaxPower dot11.DBm = 30
	// Sensitivity is the level at and below which nothing is received.
	Sensitivity dot11.DBm = -94
	// Reliable is the level at and above which nothing is lost. Between the two,
	// the chance of losing a frame grows with the square of the shortfall.
	Reliable dot11.DBm = -82

	// exponent is the path loss exponent of a building with walls. Free space has 2.
	exponent = 3.5
	// reach, in metres, is beyond the range of MaxPower on any channel.
	reach = 256
)

// PathLoss returns the decibels lost over a distance in metres: free-space
// loss over the first metre, and 35 dB more for each tenfold distance.
func PathLoss(freq dot11.Freq, distance float64) float64 {
	return 20*math.Log10(float64(freq)) - 27.55 + 10*exponent*math.Log10(max(distance, 1))
}

// Distance is the inverse of [PathLoss]: how far away a radio with
// [DefaultPower] is heard at signal. It is at least one metre.
func Distance(freq dot11.Freq, signal dot11.DBm) float64 {
	return max(1, math.Pow(10, (float64(DefaultPower-signal)-PathLoss(freq, 1))/(10*exponent)))
}

func (p Position) distance(to Position) float64 {
	dx, dy := p.X-to.X, p.Y-to.Y
	// The conversions forbid fused arithmetic, which would differ between processors.
	return math.Sqrt(float64(dx*dx) + float64(dy*dy))
}

// Position returns where the radio is.
func (r *Radio) Position() Position { return r.position }

// Move puts the radio somewhere else, and undoes [Radio.Anchor].
func (r *Radio) Move(to Position) {
	for t := range r.transceivers {
		t.medium.index.unplace(t)
		t.position, t.anchored = to, false
		t.medium.index.place(t)
	}
}

// Anchor moves the radio to where [0, 0] hears it at signal on freq, in the
// direction of bearing (radians from the x axis). Until it moves again that
// level is exact, whatever its transmit power. The level counts as measured, so
// however weak it is, a scan from [0, 0] finds the radio; other frames are lost
// as on any weak link.
func (r *Radio) Anchor(freq dot11.Freq, signal dot11.DBm, bearing float64) {
	distance := min(Distance(freq, signal), reach-1)
	r.Move(Position{distance * math.Cos(bearing), distance * math.Sin(bearing)})
	for t := range r.transceivers {
		t.anchored, t.anchorPower = true, float64(signal)+PathLoss(freq, distance)
	}
}

// levelAt returns the level of r's frames at a place.
func (r *Radio) levelAt(place Position, freq dot11.Freq) float64 {
	distance := r.position.distance(place)
	return r.sendingLevel() - r.bench.loss(PathLoss(freq, distance), distance)
}

func (r *Radio) sendingLevel() float64 {
	if r.anchored {
		return r.anchorPower - float64(r.backoff)
	}
	return float64(r.power) - float64(r.backoff)
}

// path remembers one result of [PathLoss]. A radio mostly hears the same sender, and logarithms are slow.
type path struct {
	freq           dot11.Freq
	distance, loss float64
}

func (p *path) lossAt(freq dot11.Freq, distance float64) float64 {
	if freq != p.freq || distance != p.distance {
		*p = path{freq, distance, PathLoss(freq, distance)}
	}
	return p.loss
}

// SignalAt returns the level at which another radio hears r on freq.
func (r *Radio) SignalAt(other *Radio, freq dot11.Freq) dot11.DBm {
	return r.signalOver(new(path), other, freq)
}

func (r *Radio) signalOver(p *path, other *Radio, freq dot11.Freq) dot11.DBm {
	if o := r.override(other); o != nil && o.hasSignal {
		return o.signal
	}
	distance := r.position.distance(other.position)
	return round(r.sendingLevel() - r.bench.loss(p.lossAt(freq, distance), distance))
}

// reaches decides whether one frame from r gets to another radio, and at what level.
func (r *Radio) reaches(to *Radio, freq dot11.Freq, discovery bool) (dot11.DBm, bool) {
	if !r.wiredTo(to) {
		return 0, false
	}
	signal := r.signalOver(&to.lastPath, to, freq)
	shortfall := float64(max(Reliable-signal, 0)) / float64(Reliable-Sensitivity)
	loss := shortfall * shortfall
	o := r.override(to)
	switch {
	case o == nil && discovery && (r.anchoredTo(to) || to.anchoredTo(r)):
		loss = 0
	case o != nil && o.hasLoss && signal > Sensitivity:
		loss = o.loss
	}
	return signal, loss <= 0 || loss < 1 && r.proc.Rand().Float64() >= loss
}

func (r *Radio) anchoredTo(other *Radio) bool { return r.anchored && other.position == Position{} }

// override replaces what positions say about the link to one peer.
type override struct {
	peer               *Radio
	signal             dot11.DBm
	loss               float64
	hasSignal, hasLoss bool
}

// SetLinkSignal has r and peer hear each other at signal, wherever they are.
func (r *Radio) SetLinkSignal(peer *Radio, signal dot11.DBm) {
	r.editLink(peer, func(o *override) { o.signal, o.hasSignal = signal, true })
}

// SetLinkLoss has each attempt between r and peer, while they are in range, lost
// with a probability from 0 to 1.
func (r *Radio) SetLinkLoss(peer *Radio, loss float64) {
	r.editLink(peer, func(o *override) { o.loss, o.hasLoss = loss, true })
}

// ResetLink lets the link between r and peer follow their positions again.
func (r *Radio) ResetLink(peer *Radio) {
	r.eachPair(peer, func(mine, theirs *Radio) {
		mine.overrides = slices.DeleteFunc(mine.overrides, func(o override) bool { return o.peer == theirs })
		theirs.overrides = slices.DeleteFunc(theirs.overrides, func(o override) bool { return o.peer == mine })
	})
}

func (r *Radio) editLink(peer *Radio, edit func(*override)) {
	r.eachPair(peer, func(mine, theirs *Radio) { mine.editPair(theirs, edit) })
}

func (r *Radio) editPair(peer *Radio, edit func(*override)) {
	for _, ends := range [...][2]*Radio{{r, peer}, {peer, r}} {
		from, to := ends[0], ends[1]
		if from.override(to) == nil {
			from.overrides = append(from.overrides, override{peer: to})
		}
		edit(from.override(to))
	}
}

func (r *Radio) override(peer *Radio) *override {
	for i := range r.overrides {
		if r.overrides[i].peer == peer {
			return &r.overrides[i]
		}
	}
	return nil
}
