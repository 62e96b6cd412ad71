package nl80211_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlclient"
	"github.com/wifistack/wifistack/sim/air"
	"github.com/wifistack/wifistack/sim/simtest"
)

// kernel is what a table runs on: ours, or Linux. It has the radios of wlan0, wlan1 and wlan2.
type kernel interface {
	nlclient.Requester
	nextEvent(timeout time.Duration) (nlclient.Event, bool)
	setUp(name string, up bool) error
	sleep(d time.Duration)
}

// emulated is our whole kernel, from netlink to the air, on the virtual clock.
type emulated struct {
	*program
	*machine
}

func newEmulated(tb testing.TB) emulated {
	host := simtest.NewHost(tb)
	m := newMachine(tb, host, air.New(host.Scheduler()))
	for n := range byte(3) {
		m.addRadio(tb, fmt.Sprint("wlan", n), dot11.MAC{2, 0, 0, 0, n, 0}, air.Position{})
	}
	return emulated{newProgram(tb, host, m.bus), m}
}

func (e emulated) nextEvent(timeout time.Duration) (nlclient.Event, bool) {
	return e.events.Get(timeout)
}

func (e emulated) sleep(d time.Duration) { e.proc.Sleep(d) }

func (e emulated) setUp(name string, up bool) error {
	device := e.ns.ByName(name)
	if device == nil {
		return linux.ENODEV
	}
	return device.SetUp(up)
}

// player carries out rows.
type player struct {
	kernel
	cookie    uint64 // from the last reply that had one
	unclaimed []nlclient.Event
}

// lookup knows @cookie, an interface's index by its name, and that of wlanN's radio as @phyN.
func (p *player) lookup(name string) uint64 {
	const nobody = 9999
	if name == "cookie" {
		return p.cookie
	}
	radio, isRadio := strings.CutPrefix(name, "phy")
	all, _ := p.Dump(linux.NL80211_CMD_GET_INTERFACE, nil) // a failure shows in the request that follows
	for _, i := range all {
		switch i.Text(linux.NL80211_ATTR_IFNAME) {
		case name:
			return uint64(i.U32(linux.NL80211_ATTR_IFINDEX))
		case "wlan" + radio:
			if isRadio {
				return uint64(i.U32(linux.NL80211_ATTR_WIPHY))
			}
		}
	}
	return nobody
}

// addressed returns the row's attributes, after the one that names its target.
func (r row) addressed() []field {
	target := field{attr: linux.NL80211_ATTR_IFINDEX, size: 4, value: "@" + r.target}
	if strings.HasPrefix(r.target, "phy") {
		target.attr = linux.NL80211_ATTR_WIPHY
	}
	if r.target == "-" {
		return r.attrs
	}
	return append([]field{target}, r.attrs...)
}

// play returns "ok" or the name of an errno, or else says what is amiss.
func (p *player) play(r row) string {
	switch {
	case r.command == "up", r.command == "down":
		return outcome(p.setUp(r.target, r.command == "up"))
	case r.command == "sleep":
		p.sleep(must(time.ParseDuration(r.target)))
		return "ok"
	case r.result == "event":
		return p.awaitEvent(r)
	}
	replies, err := p.request(r)
	fits := func(reply nlattr.List) bool { return lookup(p.lookup).matches(reply, r.reply) }
	if err == nil && len(r.reply) > 0 && !slices.ContainsFunc(replies, fits) {
		return "differs"
	}
	return outcome(err)
}

func (p *player) request(r row) ([]nlattr.List, error) {
	command, dump := r.number()
	attrs := lookup(p.lookup).put(nlattr.New(), r.addressed())
	switch {
	case dump:
		return p.Dump(command, attrs)
	case len(r.reply) == 0 && command != linux.NL80211_CMD_REMAIN_ON_CHANNEL:
		return nil, p.Do(command, attrs)
	}
	reply, err := p.Get(command, attrs)
	if reply.Has(linux.NL80211_ATTR_COOKIE) {
		p.cookie = reply.U64(linux.NL80211_ATTR_COOKIE)
	}
	return []nlattr.List{reply}, err
}

// awaitEvent takes the oldest event that fits the row. The others stay, since two radios' come in any order.
func (p *player) awaitEvent(r row) string {
	command, _ := r.number()
	for n := range 1000 {
		if n == len(p.unclaimed) {
			event, ok := p.nextEvent(5 * time.Second)
			if !ok {
				break
			}
			p.unclaimed = append(p.unclaimed, event)
		}
		if e := p.unclaimed[n]; e.Command == command && lookup(p.lookup).matches(e.Attrs, r.addressed()) {
			p.unclaimed = slices.Delete(p.unclaimed, n, n+1)
			return "event"
		}
	}
	return "missing"
}

func outcome(err error) string {
	errno, isErrno := errors.AsType[linux.Errno](err)
	switch {
	case err == nil:
		return "ok"
	case !isErrno:
		return err.Error()
	case errno == 524: // meant to stay within Linux, so libc has no name for it
		return "ENOTSUPP"
	case errno == linux.EOPNOTSUPP:
		return "EOPNOTSUPP"
	}
	return linux.ErrnoName(errno)
}

// The results in the tables are those of Linux 6.1 with mac80211_hwsim, where
// TestTheTablesAreTrueOfLinux gave them. A row that differs here has both, and says why.
func TestRequestsEndAsOnLinux(t *testing.T) {
	for _, name := range tableNames(t) {
		t.Run(name, func(t *testing.T) {
			p := player{kernel: newEmulated(t)}
			for _, r := range readTable(t, name) {
				linux, want := r.results()
				if got := p.play(r); got != want {
					t.Errorf("%s: %s: got %s, want %s", r.place, r.command, got, want)
				}
				assert.True(t, want == linux || r.comment != "", "%s differs from Linux, and does not say why", r.place)
			}
		})
	}
}
