package nl80211_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlclient"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
)

// usualSeeds are enough to reach everything.
const usualSeeds = 25

var (
	firstSeed = flag.Uint64("first-seed", 0, "the seed that TestRandomRequests begins with")
	seedCount = flag.Uint64("seeds", usualSeeds, "how many seeds TestRandomRequests tries")
)

// chaos does at random what programs and the world can do to a kernel. Its requests
// are the tables' rows, so that they are well-formed and many of them succeed.
type chaos struct {
	*testing.T
	*rand.Rand
	*repertoire
	e       emulated
	player  player
	radios  []chaosRadio
	done    []string
	reached *reach

	heard         []air.Tx
	echo          *air.Radio
	stopRecording func()
}

func pick[T any](c *chaos, list ...T) T { return list[c.IntN(len(list))] }

func (c *chaos) note(format string, args ...any) {
	c.done = append(c.done, fmt.Sprintf(format, args...))
}

func (c *chaos) device() *netdev.Device { return pick(c, c.e.ns.Devices()...) }

// open starts a program on a new socket.
func (c *chaos) open() {
	var err error
	c.e.Client, err = nlclient.Open(c.e.proc, c.e.bus.Dial)
	require.NoError(c, err)
	loop := c.e.proc.NewLoop()
	c.e.proc.Go("loop", loop.Run)
	require.NoError(c, c.e.Subscribe(loop, c.answer, nlclient.GroupMLME))
}

// answer lets every station in, as an access point's daemon.
func (c *chaos) answer(event nlclient.Event) {
	if event.Command == linux.NL80211_CMD_CONNECT && event.Attrs.U16(linux.NL80211_ATTR_STATUS_CODE) == 0 {
		c.reached.joins++
	}
	f, err := frame.Parse(event.Attrs.Bytes(linux.NL80211_ATTR_FRAME))
	if event.Command != linux.NL80211_CMD_FRAME || err != nil {
		return
	}
	header := func(kind frame.Kind) []byte { return frame.Management(kind, f.Addr2, f.Addr1, f.Addr1).Append(nil) }
	about := func() *nlattr.Builder { return nlattr.New().U32(linux.NL80211_ATTR_IFINDEX, event.Index()) }
	reply := frame.Auth{Transaction: 2}.Append(header(frame.KindAuth))
	// Whatever the kernel makes of these, the run goes on.
	if f.Kind == frame.KindAssocRequest {
		const flags = 1<<linux.NL80211_STA_FLAG_AUTHORIZED | 1<<linux.NL80211_STA_FLAG_WME
		station := about().MAC(linux.NL80211_ATTR_MAC, f.Addr2).U16(linux.NL80211_ATTR_STA_AID, 1+uint16(f.Addr2[4])).
			U16(linux.NL80211_ATTR_STA_LISTEN_INTERVAL, 1).Bytes(linux.NL80211_ATTR_STA_SUPPORTED_RATES, []byte{2, 12}).
			Bytes(linux.NL80211_ATTR_HT_CAPABILITY, frame.TwoStreamHT(0x6e).Bytes())
		_ = c.e.Do(
			linux.NL80211_CMD_NEW_STATION,
			nlattr.Array[uint32](station, linux.NL80211_ATTR_STA_FLAGS2, flags, flags),
		)
		reply = frame.AssocResponse{AID: 1 + uint16(f.Addr2[4])}.Append(header(frame.KindAssocResponse))
	}
	_ = c.e.Do(linux.NL80211_CMD_FRAME, about().Bytes(linux.NL80211_ATTR_FRAME, reply))
}

func (c *chaos) play(r row) {
	if r.result == "event" {
		c.e.sleep(120 * time.Millisecond) // most have come by then, or never will
		return
	}
	if r.command == "bridge" {
		c.bridge(r.target)
		return
	}
	target := c.targetOf(r)
	result := c.player.play(r)
	c.reached.count(r.command, target, result == "ok" || result == "differs")
	c.note("%s: %s %s %v: %s", r.place, r.target, r.command, r.attrs, result)
	require.NotContains(c, result, sim.ErrTimeout.Error())
	require.NotEqual(c, "EIO", result, "a layer's error must be an errno")
	c.restore()
}

// vary changes a request's interface, channel, peer or owner, or leaves it alone.
func (c *chaos) vary(r row) row {
	r.attrs, r.reply = slices.Clone(r.attrs), nil
	if r.command == "sleep" {
		return r
	}
	if c.IntN(3) == 0 {
		r.target = c.device().Name()
	}
	for n, f := range r.attrs {
		switch {
		case c.IntN(3) > 0:
		case f.attr == linux.NL80211_ATTR_WIPHY_FREQ:
			r.attrs[n].value = pick(c, "2412", "2437", "2437", "5180", "5260", "5500", "5955")
		case f.attr == linux.NL80211_ATTR_MAC:
			r.attrs[n].value = "x" + c.device().Addr().String()
		case f.attr == linux.NL80211_ATTR_STA_VLAN:
			r.attrs[n].value = "@" + c.device().Name()
		case f.attr == linux.NL80211_ATTR_IFTYPE:
			r.attrs[n].value = pick(c, "1", "2", "2", "3", "3", "4", "6", "6", "7", "8", "9", "10", "11")
		}
	}
	if c.IntN(8) == 0 {
		r.attrs = append(r.attrs, field{attr: linux.NL80211_ATTR_SOCKET_OWNER})
	}
	if c.IntN(12) == 0 {
		r = r.aim(pick(c, c.e.core.Interfaces()...).ID)
	}
	return r
}

// bridge sends a packet from a host behind an interface.
func (c *chaos) bridge(name string) {
	packet := frame.Ethernet{
		Destination: dot11.Broadcast(), Source: dot11.MAC{2, 0, 0, 0, 9, 0}, Type: frame.EtherTypeIPv4,
		Payload: make([]byte, 28),
	}
	_ = c.e.ns.ByName(name).Transmit(packet.Append(nil)) // it may be down
}

func (c *chaos) sendPackets() {
	from, to := c.device(), pick(c, c.device().Addr(), c.device().Addr(), dot11.Broadcast())
	payload := make([]byte, pick(c, 0, 28, 1400))
	if len(payload) > 0 {
		payload[0], payload[1] = 0x45, byte(c.Uint32()) // IPv4, with any DSCP
	}
	packet := frame.Ethernet{
		Destination: to, Source: pick(c, from.Addr(), from.Addr(), c.device().Addr()),
		Type: pick(c, frame.EtherTypeIPv4, frame.EtherTypeIPv4, linux.ETH_P_PAE), Payload: payload,
	}
	c.note("packets from %s to %s", from.Name(), to)
	for range pick(c, 1, 1, 20) {
		_ = from.Transmit(packet.Append(nil)) // it may be down
	}
}

func (c *chaos) step() {
	device := c.device()
	switch n := c.IntN(100); {
	case n < 2:
		c.fault()
	case n < 4:
		c.tryMode()
	case n < 6:
		c.playTable()
	case n < 15:
		c.replay()
	case n < 55:
		first := c.IntN(len(c.rows)) // a run of rows gets further than one: it may add a VLAN, and fill it
		for _, r := range c.rows[first:min(first+pick(c, 1, 1, 1, 12, 12, 40), len(c.rows))] {
			c.play(c.vary(r))
		}
	case n < 73:
		c.sendPackets()
	case n < 86:
		d := pick(c, time.Millisecond, 30*time.Millisecond, 30*time.Millisecond, 250*time.Millisecond, 3*time.Second)
		if c.IntN(60) == 0 {
			d = 65 * time.Second // an availability check, and the grace after new rules
		}
		c.note("sleep %s", d)
		c.e.sleep(d)
	case n < 92:
		up := c.IntN(3) > 0
		c.note("%s up=%t: %v", device.Name(), up, device.SetUp(up))
	case n < 93:
		addr := dot11.MAC{2, 0, 0, 0, byte(c.IntN(4)), 0}
		c.note("%s address %s: %v", device.Name(), addr, device.SetAddr(addr))
	case n < 94:
		c.note("close the socket")
		c.e.Close()
		c.open()
	case n < 95:
		freq := pick[dot11.Freq](c, 5260, 5500)
		c.note("radar on %d", freq)
		c.e.medium.Radar(freq)
	default: // most of the above tears networks down
		freq := pick(c, "2437", "2437", "2437", "5180", "5260")
		for _, r := range c.network {
			r.attrs = slices.Clone(r.attrs)
			for n := range r.attrs {
				if r.attrs[n].attr == linux.NL80211_ATTR_WIPHY_FREQ {
					r.attrs[n].value = freq
				}
			}
			c.play(r)
		}
	}
}

// Whatever programs ask, in whatever order, each request is answered, nothing panics, and all can be removed.
func TestRandomRequests(t *testing.T) {
	all, reached, count := readRepertoire(t), newReach(), *seedCount
	if testing.Short() {
		count = min(count, 5)
	}
	for seed := *firstSeed; seed < *firstSeed+count; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			c := &chaos{T: t, Rand: rand.New(rand.NewPCG(seed, 0)), repertoire: all, reached: reached}
			t.Cleanup(func() {
				if t.Failed() {
					t.Logf("the last steps:\n%s", strings.Join(c.done[max(len(c.done)-25, 0):], "\n"))
					t.Logf("replay: go test ./kernel/nl80211 -run TestRandomRequests -first-seed %d -seeds 1", seed)
				}
			})
			c.boot()
			for range 400 {
				c.step()
			}
			c.leavesNothing()
		})
	}
	if reached.seeds >= usualSeeds {
		reached.isEverything(t)
	}
}
