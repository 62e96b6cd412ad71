package importer

import (
	"cmp"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/frame"
)

const (
	fcsLen = 4
	// maxRecord keeps a damaged length field from pulling the rest of a file into memory.
	maxRecord = 16 << 20
	// maxCandidates leaves room for each reading of each network.
	maxCandidates = 3 * worldfile.MaxAccessPoints
)

// nextPacket returns a packet that is valid until the next call.
type nextPacket func() ([]byte, gopacket.CaptureInfo, layers.LinkType, error)

func openPcap(r io.Reader) (nextPacket, error) {
	packets, err := pcapgo.NewReader(r)
	return func() ([]byte, gopacket.CaptureInfo, layers.LinkType, error) {
		data, info, err := packets.ZeroCopyReadPacketData()
		if errors.Is(err, io.EOF) && info.CaptureLength > 0 {
			err = io.ErrUnexpectedEOF
		}
		return data, info, packets.LinkType(), err
	}, err
}

func openPcapng(r io.Reader) (nextPacket, error) {
	packets, err := pcapgo.NewNgReader(r, pcapgo.NgReaderOptions{WantMixedLinkType: true, SkipUnknownVersion: true})
	return func() (data []byte, info gopacket.CaptureInfo, link layers.LinkType, err error) {
		// The library divides by zero on some resolutions of time that a damaged file can state.
		defer func() {
			if failure := recover(); failure != nil {
				err = errors.New("invalid interface description")
			}
		}()
		data, info, err = packets.ZeroCopyReadPacketData()
		if err == nil {
			link, _ = info.AncillaryData[0].(layers.LinkType)
		}
		return data, info, link, err
	}, err
}

// capture is the state of reading one.
type capture struct {
	*survey
	// candidates has a network for each way in which its frames can be read.
	candidates *survey
	sources    map[int]*source
	senders    map[senderID]*sender
	// doubtedNames are those in requests that fail their checksum.
	doubtedNames    map[dot11.MAC]doubtedName
	packets, frames int
	lastLink        layers.LinkType
}

type doubtedName struct {
	ssid   dot11.SSID
	source *source
}

func (s *survey) readCapture(r io.Reader, open func(io.Reader) (nextPacket, error)) error {
	record := &io.LimitedReader{R: r, N: maxRecord}
	next, err := open(record)
	if err != nil {
		return fmt.Errorf("the capture's header is damaged (%w): copy the file again, as binary", err)
	}
	c := &capture{
		survey: s, candidates: newSurvey(maxCandidates),
		sources: map[int]*source{}, senders: map[senderID]*sender{}, doubtedNames: map[dot11.MAC]doubtedName{},
	}
	for ; ; c.packets++ {
		record.N = maxRecord
		data, info, link, err := next()
		if err != nil {
			if !errors.Is(err, io.EOF) || record.N == 0 {
				s.notes.last = fmt.Sprintf("the capture is cut short or damaged after %d packets (%v)", c.packets, err)
			}
			return c.finish()
		}
		c.lastLink = link
		if p, ok := unwrap(link, data); ok {
			c.frames++
			if err := c.take(p, info); err != nil {
				return err
			}
		}
	}
}

// take checks a frame's integrity, and passes on those that tell of a network.
func (c *capture) take(p packet, info gopacket.CaptureInfo) error {
	from := c.sources[info.InterfaceIndex]
	if from == nil {
		from = &source{}
		c.sources[info.InterfaceIndex] = from
	}
	// Wrappers are often wrong or silent about the checksum, so look for it.
	body := p.frame[:max(len(p.frame)-fcsLen, 0)]
	verified := len(body) > 0 && crc32.ChecksumIEEE(body) == le.Uint32(p.frame[len(body):])
	cut := info.CaptureLength < info.Length
	from.verified = from.verified || verified
	if !verified && !p.hasFCS {
		body = p.frame
	}
	f, err := frame.Parse(body)
	announces := err == nil && (f.Kind == frame.KindBeacon || f.Kind == frame.KindProbeResponse)
	doubted := p.hasFCS && !verified
	switch {
	case cut && !verified:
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
func (c *capture) takeAnnouncement(f frame.Frame, p packet, id senderID, verified bool) error {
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
func (c *capture) sender(id senderID) *sender {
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
func (c *capture) propose(seen sighting, from origin) error {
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

func (c *capture) finish() error {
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
