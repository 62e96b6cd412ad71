package importer

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

// A frame without a right checksum may end with its last element, or with a trailer: four bytes that a sniffer or an
// anonymiser left in place of the FCS. One frame cannot always tell, since a trailer can look like elements. So such
// a frame is read both ways, and the choice is made at the end of the capture, from all that its sender sent.

// reading is what a frame's last four bytes were taken for.
type reading uint8

const (
	intact  reading = iota // a right checksum
	whole                  // elements
	trimmed                // a trailer
)

// origin says whose frames a sighting came from, and how they were read. It is zero unless they are in doubt.
type origin struct {
	sender  *sender
	reading reading
}

// votes count the frames that fit only one way: without their last four bytes, or with them.
type votes struct{ trailer, bare int }

// source is one interface of a capture.
type source struct {
	// verified is true once a frame has passed its checksum. If none does, the
	// checksums mean nothing: an anonymiser, or a tool that makes frames up from
	// scan results, wrote them.
	verified bool
	votes
	// oddEnd is true once a frame has ended with elements that no access point sends.
	oddEnd bool
}

// senderID is one BSSID on one interface.
type senderID struct {
	source *source
	bssid  dot11.MAC
	// flagged is true for the frames whose wrapper says that they end with a checksum.
	flagged bool
}

// sender counts the beacons and probe responses of a senderID.
type sender struct {
	senderID
	votes
	// both and neither count the frames that fit both ways, and no way.
	both, neither int
	verified      int // among the votes for a trailer
}

// voteForTrailer counts a frame for its sender and its interface. One with a flag says nothing of those without.
func (s *sender) voteForTrailer() {
	s.trailer++
	if !s.flagged {
		s.source.trailer++
	}
}

func (s *sender) voteForBare() {
	s.bare++
	s.source.bare++
}

// choice is how the sender's frames are to be read. Its own frames have the first word, since a merged capture can
// have several sniffers behind one interface.
func (s *sender) choice() reading {
	own, all := s.votes, s.source.votes
	if all.trailer > all.bare {
		own.trailer += s.neither // a stray byte and a trailer can add up to an element
	}
	var hasTrailer bool
	switch {
	case s.flagged:
		hasTrailer = true
	case own.trailer+own.bare > s.both:
		hasTrailer = own.trailer > own.bare
	case all.trailer != all.bare:
		hasTrailer = all.trailer > all.bare
	default:
		hasTrailer = s.source.oddEnd
	}
	if hasTrailer {
		return trimmed
	}
	return whole
}

// voteByLength lets a frame of a fixed length say whether its interface adds a trailer.
func (s *source) voteByLength(f frame.Frame) {
	switch {
	case f.Kind != frame.KindACK && f.Kind != frame.KindCTS:
	case len(f.Body) == 0:
		s.bare++
	case len(f.Body) == fcsLen:
		s.trailer++
	}
}

// endsOddly reports whether the last four bytes of es, which are whole elements, are none that a beacon ends with.
func endsOddly(es frame.Elements) bool {
	// These can have two bytes of data (IEEE 802.11-2020 9.4.2).
	const ibss, tpcReport, channelReport, admissionCapacity = 6, 35, 51, 67
	const advertisement, awakeWindow, envelope = 108, 119, 195
	before, last := es[:len(es)-fcsLen], frame.Element(es[len(es)-fcsLen:])
	once := []frame.ElementID{
		frame.IDSSID, frame.IDRates, frame.IDExtendedRates, frame.IDOperatingClasses, frame.IDExtendedCapabilities,
		ibss, tpcReport, admissionCapacity, advertisement, awakeWindow,
	}
	if before.Get(frame.IDRSN) != nil {
		once = append(once, frame.IDRSNX, frame.IDFILSIndication)
	}
	repeatable := []frame.ElementID{frame.IDExtension, channelReport, envelope}
	fits := slices.Contains(repeatable, last.ID()) || slices.Contains(once, last.ID()) && before.Get(last.ID()) == nil
	return int(last[1]) != len(last.Data()) || !fits
}
