package worldfile

import (
	"math"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/internal/spectrum"
	"github.com/wifistack/wifistack/internal/phy"
)

// Radar sends a radar pulse, which every radio that listens for radar on that channel
// detects, however far away. Give either field.
type Radar struct {
	// AccessPoint stands for the channel that it is on at the time.
	AccessPoint string
	// Channel is one of 5 GHz.
	Channel dot11.Channel
}

func radarKind() stepKind {
	return kindOf("Sends a radar pulse. Access points on that channel move, and keep off it for 30 minutes.",
		[]string{"radar"},
		need("radar", radarTarget(), func(r *Radar) *Radar { return r },
			"An access point on a radar channel, or such a channel's number, like 52."))
}

// radarTarget takes a number for a channel if it could be one, and all else for a name.
func radarTarget() value[Radar] {
	name, number := text[string](), integer[dot11.Channel](1, math.MaxUint8, "")
	return value[Radar]{name.schema, func(n *node) (Radar, *Error) {
		if channel, err := number.read(n); err == nil {
			return Radar{Channel: channel}, nil
		}
		accessPoint, err := name.read(n)
		return Radar{AccessPoint: accessPoint}, err
	}, func(r Radar) string {
		if r.Channel != 0 {
			return number.write(r.Channel)
		}
		return name.write(r.AccessPoint)
	}}
}

func (r Radar) check(c *checker, path string) {
	const remedy = "most countries have them from 52 to 140"
	freq := r.Channel.Freq(dot11.Band5GHz)
	switch ap := c.routers[r.AccessPoint]; {
	case r.Channel == 0:
		c.referOrRadio(path, "radar", r.AccessPoint, aRouter)
		if ap.frequency() != 0 && len(c.rules.Radar(ap.span(c.rules))) == 0 {
			c.fail(path, "radar",
				"%s is on channel %d, where it does not listen for radar: give it a radar channel; %s",
				quote(r.AccessPoint), ap.frequency().Channel(), remedy)
		}
	case r.AccessPoint != "":
		c.fail(path, "radar", "give either an access point or a channel, not both")
	case !spectrum.IsChannel(freq):
		c.fail(path, "radar", "%d is no radar channel: %s, in steps of 4", r.Channel, remedy)
	case c.roles != nil && len(c.rules.Radar(phy.Span{Primary: freq})) == 0:
		c.fail(path, "radar", "%d is no radar channel in country %s: %s", r.Channel, c.countryCode(), remedy)
	}
}
