package supplicant

import (
	"errors"

	"github.com/wifistack/wifistack/internal/frame"
)

var errNotConnected = errors.New("there is no connection")

// sendAction sends the body of an Action frame to the current access point.
func (s *station) sendAction(body []byte) error {
	header := frame.Management(frame.KindAction, s.link.BSSID, s.device.Addr(), s.link.BSSID)
	return s.device.SendFrame(append(header.Append(nil), body...))
}

// FrameReceived follows wpas_event_rx_mgmt_action.
func (s *station) FrameReceived(raw []byte) {
	f, err := frame.Parse(raw)
	if err != nil || s.state != stateCompleted || f.Addr2 != s.link.BSSID || len(f.Body) == 0 {
		return
	}
	switch frame.Category(f.Body[0]) {
	case frame.CategorySAQuery:
		s.saQueryReceived(f.Body)
	case frame.CategoryRadioMeasurement:
		s.measurementReceived(f.Body, f.Addr1.IsGroup())
	case frame.CategoryWNM:
		s.steeringReceived(f.Body, f.Addr1.IsGroup())
	default:
	}
}
