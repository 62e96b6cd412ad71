package evidence

import (
	"bytes"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/capture"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/radiotap"
	"github.com/wifistack/wifistack/internal/rsn"
)

// Frame is a frame of the capture.
type Frame struct {
	frame.Frame
	Time time.Time
	// Acknowledged is set if the receiver's ACK follows.
	Acknowledged bool

	freq   dot11.Freq
	signal dot11.DBm
	// packet is what a data frame carries, if that can be read.
	packet frame.Ethernet
	// key is set in a message of a handshake.
	key *rsn.KeyFrame
}

func readCapture(data []byte) (frames []*Frame, err error) {
	records, err := capture.Read(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	for record, err := range records {
		if err != nil {
			return nil, err
		}
		f, err := parseRecord(record)
		if err != nil {
			return nil, err
		}
		frames = append(frames, f)
	}
	return frames, nil
}

func parseRecord(record capture.Packet) (*Frame, error) {
	heard, err := radiotap.ParseReception(record.Data)
	if err != nil {
		return nil, err
	}
	parsed, err := frame.Parse(bytes.Clone(heard.Frame))
	return &Frame{Frame: parsed, Time: record.Time, freq: heard.Freq, signal: heard.Signal}, err
}

// markAcknowledged matches each ACK, which names only its receiver, with the last frame that this one sent.
func markAcknowledged(frames []*Frame) {
	lastSent := map[dot11.MAC]*Frame{}
	for _, f := range frames {
		switch {
		case f.Kind == frame.KindACK && lastSent[f.Addr1] != nil:
			lastSent[f.Addr1].Acknowledged = true
		case !f.Addr1.IsGroup():
			lastSent[f.Addr2] = f
		}
	}
}

// Reception returns the channel that the frame was heard on, and how loudly.
func (f *Frame) Reception() (dot11.Freq, dot11.DBm) { return f.freq, f.signal }

// beacon returns the body of a beacon or of a probe response. It is empty for other frames.
func (f *Frame) beacon() (body frame.Beacon) {
	if f.Kind == frame.KindBeacon || f.Kind == frame.KindProbeResponse {
		body, _ = frame.ParseBeacon(f.Body)
	}
	return body
}

// SSID returns the name in a beacon or a probe response.
func (f *Frame) SSID() dot11.SSID {
	ssid, _ := f.beacon().Elements.SSID()
	return ssid
}

// Width returns that of the channel which a beacon describes.
func (f *Frame) Width() dot11.Width {
	freq, _ := f.Reception()
	return f.beacon().Elements.Operation(freq).Width
}

// Security returns the strongest kind that a beacon offers, of those that labs use.
func (f *Frame) Security() dot11.Security {
	offer, err := f.beacon().Elements.RSN()
	switch {
	case err != nil:
		return dot11.Open
	case offer.HasAKM(dot11.AKMSAE):
		return dot11.WPA3
	case offer.HasAKM(dot11.AKM8021X):
		return dot11.Enterprise
	}
	return dot11.WPA2
}

// status returns the code in an authentication frame or an association response.
func (f *Frame) status() (dot11.Status, bool) {
	switch f.Kind {
	case frame.KindAuth:
		body, err := frame.ParseAuth(f.Body)
		return body.Status, err == nil
	case frame.KindAssocResponse, frame.KindReassocResponse:
		body, err := frame.ParseAssocResponse(f.Body)
		return body.Status, err == nil
	default:
		return 0, false
	}
}
