package livemap

import (
	"cmp"
	"fmt"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/internal/ring"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

const (
	keptNews = 2000
	// roamGap is the longest that a radio can be between two routers, and still be said to have roamed.
	roamGap = 3 * time.Second
)

// newsItem says that a phone or a radio has joined, roamed or left, whoever brought that about.
type newsItem struct {
	ID     int    `json:"id"`
	Device string `json:"device"`
	Text   string `json:"text"`
	// Step is where it happened. Its causes are how.
	Step trace.ID `json:"step"`

	// leftAt is the step at which the device had lost its last link, if it has been without one since.
	leftAt  trace.ID
	machine string
	time    time.Duration
}

// connection is the zero value for a device that is on no network.
type connection struct {
	ssid  dot11.SSID
	bssid dot11.MAC
	// via names the access point's device. It is empty once that has been taken out of the world.
	via string
}

// clues are the steps that a machine took in one instant, and that may have changed a connection.
type clues struct {
	machine         string
	first, up, down trace.ID
}

// reporter finds the news. It looks at a machine only after one of its steps gave reason to, so that it misses nothing
// between two of a page's requests, and costs nothing in a quiet world.
type reporter struct {
	world *emulator.World
	// review fires when all that happens in this instant has happened.
	review   *sim.Timer
	suspects []*clues
	cluesOf  map[string]*clues
	phones   map[string]*emulator.Phone

	// These go by a phone's name or a radio's ID.
	current, previous map[string]connection
	latest            map[string]newsItem

	items ring.Buffer[newsItem]
	count int
}

func newReporter(w *emulator.World, proc *sim.Process) *reporter {
	r := &reporter{
		world: w, cluesOf: map[string]*clues{}, phones: map[string]*emulator.Phone{},
		current: map[string]connection{}, previous: map[string]connection{}, latest: map[string]newsItem{},
	}
	r.review = proc.NewTimer(r.reviewSuspects)
	for _, phone := range w.Phones() {
		r.phones[phone.Name()] = phone
		if status := phone.Status(); status.Connected() {
			r.current[phone.Name()] = connection{status.SSID, status.BSSID, status.AccessPoint}
		}
	}
	return r
}

// onStep runs inside whichever layer took the step, which may be halfway through a change. So it only takes a note.
func (r *reporter) onStep(e trace.Event) {
	up, down := bringsUp(e), bringsDown(e)
	if !up && !down && e.State == nil && (e.Layer != trace.NL80211 || e.Minor) {
		return
	}
	c := r.cluesOf[e.Device]
	if c == nil {
		c = &clues{machine: e.Device, first: e.ID}
		r.cluesOf[e.Device] = c
		r.suspects = append(r.suspects, c)
	}
	if up {
		c.up = e.ID
	}
	if down {
		c.down = cmp.Or(c.down, e.ID)
	}
	if !r.review.Pending() {
		r.review.Reset(0)
	}
}

func isConnectedState(state string) bool {
	return state == "ConnectedState" || state == "L3ConnectedState"
}

func bringsUp(e trace.Event) bool {
	if e.State != nil {
		return isConnectedState(e.State.To)
	}
	return e.Name == "rdev_change_station" || e.Name == "cfg80211_rx_assoc_resp"
}

func bringsDown(e trace.Event) bool {
	if e.State != nil {
		return isConnectedState(e.State.From) || e.State.From == "RoamingState"
	}
	switch e.Name {
	case "cfg80211_process_deauth", "cfg80211_mlme_deauth", "cfg80211_mlme_disassoc", "ieee80211_set_disassoc":
		return true
	}
	return false
}

func (r *reporter) reviewSuspects() {
	for _, c := range r.suspects {
		if phone := r.phones[c.machine]; phone != nil {
			r.reviewPhone(phone.Status(), c)
		} else if _, err := r.world.Router(c.machine); err != nil {
			r.reviewRadios(c)
		}
	}
	r.suspects = r.suspects[:0]
	clear(r.cluesOf)
}

// reviewPhone counts a phone as joined only once it has an address, and for as long as it keeps that.
func (r *reporter) reviewPhone(status emulator.PhoneStatus, c *clues) {
	switch {
	case status.Connected():
		r.compare(status.Name, status.Name, connection{status.SSID, status.BSSID, status.AccessPoint}, c)
	case !status.Roaming:
		r.compare(status.Name, status.Name, connection{}, c)
	}
}

func (r *reporter) reviewRadios(c *clues) {
	present := map[string]bool{}
	for _, radio := range r.world.Status().Radios {
		present[radio.ID] = true
		if radio.Machine == c.machine {
			r.compare(radio.ID, radio.Name, connection{radio.SSID, radio.BSSID, radio.AccessPoint}, c)
		}
	}
	for key := range r.current {
		if !present[key] && r.phones[key] == nil { // the radio has been removed
			delete(r.current, key)
			delete(r.previous, key)
			delete(r.latest, key)
		}
	}
}

func (r *reporter) compare(key, name string, now connection, c *clues) {
	before := r.current[key]
	if now.ssid == before.ssid && now.bssid == before.bssid {
		return
	}
	from := before
	if before.ssid == "" && r.world.Now()-r.latest[key].time < roamGap {
		from = r.previous[key]
	}
	r.count++
	item := newsItem{ID: r.count, Device: name, Step: cmp.Or(c.up, c.first), machine: c.machine, time: r.world.Now()}
	if before.ssid == "" {
		item.leftAt = r.latest[key].Step
	}
	switch {
	case now.ssid == "":
		item.Text = fmt.Sprintf("%s left %s", name, before.ssid)
		item.Step = cmp.Or(c.down, c.first)
	case now.ssid == from.ssid && now.via != from.via:
		item.Text = fmt.Sprintf("%s roamed from %s to %s", name, from.via, now.via)
	default:
		item.Text = fmt.Sprintf("%s joined %s", name, now.ssid)
	}
	r.previous[key] = before
	r.current[key] = now
	r.latest[key] = item
	r.items.PushLimit(item, keptNews)
}

// newest returns the last n items, oldest first.
func (r *reporter) newest(n int) []newsItem {
	items := []newsItem{}
	for i := max(r.items.Len()-n, 0); i < r.items.Len(); i++ {
		items = append(items, r.items.At(i))
	}
	return items
}
