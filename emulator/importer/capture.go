package importer

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/capture"
	"github.com/wifistack/wifistack/internal/frame"
)

const (
	fcsLen = 4
	// maxCandidates leaves room for each reading of each network.
	maxCandidates = 3 * worldfile.MaxAccessPoints
)

// captureState is that of reading a capture.
type captureState struct {
	*survey
	// candidates has a network for each way in which its frames can be read.
	candidates *survey
	sources    map[int]*source
	senders    map[senderID]*sender
	// doubtedNames are those in requests that fail their checksum.
	doubtedNames    map[dot11.MAC]doubtedName
	packets, frames int
	lastLink        capture.Link
}

type doubtedName struct {
	ssid   dot11.SSID
	source *source
}

func (s *survey) readCapture(r io.Reader) error {
	packets, err := capture.Read(r)
	if err != nil {
		return fmt.Errorf("the capture's header is damaged (%w): copy the file again, as binary", err)
	}
	c := &captureState{
		survey: s, candidates: newSurvey(maxCandidates),
		sources: map[int]*source{}, senders: map[senderID]*sender{}, doubtedNames: map[dot11.MAC]doubtedName{},
	}
	for record, damage := range packets {
		if damage != nil {
			s.notes.last = fmt.Sprintf("the capture is cut short or damaged after %d packets (%v)", c.packets, damage)
			break
		}
		c.lastLink = record.Link
		if p, ok := unwrap(record.Link, record.Data); ok {
			c.frames++
			err = c.take(p, record)
		}
		if err != nil {
			return err
		}
		c.packets++
	}
	return c.finish()
}

// take checks a frame's integrity, and passes on those that tell of a network.
func (c *captureState) take(p packet, record capture.Packet) error {
	from := c.sources[record.Interface]
	if from == nil {
		from = &source{}
		c.sources[record.Interface] = from
	}
	// Wrappers are often wrong or silent about the checksum, so look for it.
	body := p.frame[:max(len(p.frame)-fcsLen, 0)]
	verified := len(body) > 0 && crc32.ChecksumIEEE(body) == le.Uint32(p.frame[len(body):])
	from.verified = from.verified || verified
	if !verified && !p.hasFCS {
		body = p.frame
	}
	f, err := frame.Parse(body)
	announces := err == nil && (f.Kind == frame.KindBeacon || f.Kind == frame.KindProbeResponse)
	doubted := p.hasFCS && !verified
	switch {
	case record.Cut && !verified:
		if announces {
			c.notes.add(cutShort, 1, "")
		}
	case p.failedFCS, doubted && from.verified:
		c.notes.add(failedFCS, 1, "")
	case doubted && !announces:
		c.notes.add(failedFCS, 1, "")
		if ssid, found := nameIn(f); found && len(c.doubtedNames) < worldfile.MaxAccessPoints {
			c.doubtedNames[f.BSSID()] = doubtedName{ssid, from}
		}
	case err != nil:
		c.notes.add(malformed, 1, "")
	case announces:
		return c.takeAnnouncement(f, p, senderID{from, f.BSSID(), p.hasFCS}, verified)
	default:
		if !verified {
			from.voteByLength(f)
		}
		if ssid, found := nameIn(f); found && len(c.names) < worldfile.MaxAccessPoints {
			c.names[f.BSSID()] = ssid
		}
	}
	return nil
}

// takeAnnouncement adds a beacon or a probe response, in each reading that fits it.
func (c *captureState) takeAnnouncement(f frame.Frame, p packet, id senderID, verified bool) error {
	from := c.sender(id)
	seen, ok := sight(f, p)
	if ok && verified {
		from.verified++
		from.voteForTrailer()
		return c.propose(seen, origin{})
	}
	// Some access points do end their beacons with a stray byte, which only a checksum tells from damage.
	fitsWhole := ok && !id.flagged && seen.elements.Valid()
	if !id.flagged { // else the trailer is off already
		f.Body = f.Body[:max(len(f.Body)-fcsLen, 0)]
	}
	short, ok := sight(f, p)
	fitsTrimmed := ok && short.elements.Valid()
	switch {
	case fitsWhole && fitsTrimmed:
		from.both++
		id.source.oddEnd = id.source.oddEnd || endsOddly(seen.elements)
		return cmp.Or(c.propose(seen, origin{from, whole}), c.propose(short, origin{from, trimmed}))
	case fitsWhole:
		from.voteForBare()
		return c.propose(seen, origin{from, whole})
	case fitsTrimmed && !id.source.verified:
		from.voteForTrailer()
		return c.propose(short, origin{from, trimmed})
	}
	from.neither++
	c.notes.add(malformed, 1, "")
	return nil
}

// sender keeps count of only so many, since damage makes up addresses without end.
func (c *captureState) sender(id senderID) *sender {
	s := c.senders[id]
	if s == nil {
		s = &sender{senderID: id}
	}
	if len(c.senders) < maxCandidates {
		c.senders[id] = s
	}
	return s
}

// propose adds a sighting, and the others that its frame stands for, to the candidates.
func (c *captureState) propose(seen sighting, from origin) error {
	seen.origin, seen.packet = from, c.packets
	for _, each := range append([]sighting{seen}, nontransmitted(seen)...) {
		err := c.candidates.add(each)
		if err != nil {
			return err
		}
	}
	return nil
}

// nameIn returns the name in an association request, which even a hidden network's has.
func nameIn(f frame.Frame) (ssid dot11.SSID, found bool) {
	if f.Kind != frame.KindAssocRequest && f.Kind != frame.KindReassocRequest {
		return "", false
	}
	request, _ := frame.ParseAssocRequest(f.Kind, f.Body)
	ssid, _ = request.Elements.SSID()
	return ssid, !ssid.IsHidden()
}

func (c *captureState) finish() error {
	for bssid, name := range c.doubtedNames {
		if !name.source.verified {
			c.names[bssid] = cmp.Or(c.names[bssid], name.ssid)
		}
	}
	err := c.settle()
	if err != nil {
		return err
	}
	switch {
	case len(c.networks) > 0:
		return nil
	case c.packets == 0:
		return c.notes.nothingFound("the capture has no packets")
	case c.frames == 0:
		return c.notes.nothingFound(fmt.Sprintf(
			"none of the %d packets is an 802.11 frame (link type %d): capture on an interface in monitor mode", c.packets, c.lastLink))
	}
	return c.notes.nothingFound(fmt.Sprintf(
		"none of the %d 802.11 frames is an intact beacon or probe response: capture for longer, without a filter", c.frames))
}
