package supplicant

import (
	"cmp"
	"errors"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/sim"
)

const neighborTimeout = time.Second

// The actions that ask for measurements and report them (IEEE 802.11-2020 table 9-362).
const (
	actionMeasurementRequest = 0
	actionMeasurementReport  = 1
)

// measurements is a link's part in 802.11k, after rrm.c.
type measurements struct {
	agreed  bool
	token   uint8      // of the last request for neighbours
	timeout *sim.Timer // pending until its answer
}

func (b *bss) offersMeasurements() bool {
	_, ok := b.elements().RMCapabilities()
	return ok && frame.Capability(b.Capability)&frame.CapRadioMeasure != 0
}

// requestNeighbors asks where else a network can be found: the current one, if ssid is empty.
func (s *station) requestNeighbors(ssid dot11.SSID) error {
	if s.state != stateCompleted {
		return errNotConnected
	}
	l := s.link
	m := &l.measurements
	switch offered, _ := l.bss.elements().RMCapabilities(); {
	case !m.agreed || offered&frame.RMNeighborReport == 0:
		return errors.New("the access point does not offer neighbour reports")
	case m.timeout.Pending():
		return errors.New("the last request is not answered yet")
	}
	m.token = max(m.token+1, 1)
	request := frame.NeighborRequest{Token: m.token}
	if ssid != "" {
		request.Elements = request.Elements.WithSSID(ssid)
	}
	s.proc.Trace(pointNeighborRequest, "to %s, about %s", l.BSSID, cmp.Or(ssid, l.SSID))
	err := s.sendAction(request.Append(nil))
	if err == nil {
		m.timeout = s.loop.AfterFunc(neighborTimeout, func() { s.emit(neighborsReported{}) })
	}
	return err
}

func (s *station) measurementReceived(body []byte, toAll bool) {
	m := &s.link.measurements
	response, err := frame.ParseNeighborResponse(body)
	switch {
	case !m.agreed || toAll: // only what is asked of this station alone may be refused aloud
	case err != nil:
		s.declineMeasurements(body)
	case response.Token == m.token && m.timeout.Pending():
		m.timeout.Stop()
		s.proc.Trace(pointNeighborReport, "access points: %d", len(response.Reports))
		s.emit(neighborsReported{response.Reports})
	}
}

// declineMeasurements reports each that is asked for as one that the station is incapable of (11.10.6).
func (s *station) declineMeasurements(body []byte) {
	const fixedLen = 5 // category, action, token and repetitions
	if len(body) < fixedLen || body[1] != actionMeasurementRequest {
		return
	}
	var reports frame.Elements
	for e := range frame.Elements(body[fixedLen:]).All() {
		if request, ok := e.MeasurementRequest(); ok && request.Mode&frame.MeasurementEnable == 0 {
			s.proc.Trace(pointMeasurement, "incapable of type %d", request.Type)
			s.say("RRM: Unsupported radio measurement type %d", request.Type)
			reports = reports.WithEmptyReport(request, frame.MeasurementIncapable)
		}
	}
	if reports != nil {
		header := []byte{byte(frame.CategoryRadioMeasurement), actionMeasurementReport, body[2]}
		s.logFailure("send a measurement report", s.sendAction(append(header, reports...)))
	}
}
