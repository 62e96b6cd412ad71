package mac80211

import "github.com/wifistack/wifistack/internal/frame"

// actionReceived takes the access point's spectrum management frames (IEEE 802.11-2020 9.6.2).
func (m *managed) actionReceived(in *rxFrame) bool {
	const measurementRequest, channelSwitch = 0, 4
	category, action, fields := frame.Category(in.Body[0]), in.Body[1], in.Body[2:]
	switch {
	case in.from.isTDLS():
		return false
	case category == frame.CategorySpectrum && action == channelSwitch:
		m.followSwitch(fields)
	case category == frame.CategoryPublic && action == channelSwitch:
		announcement := frame.ExtendedSwitchFrame(fields)
		m.followSwitch(announcement)
		return announcement != nil
	case category == frame.CategorySpectrum && action == measurementRequest && len(fields) > 0:
		m.refuseMeasurement(fields[0], fields[1:])
	default:
		return false
	}
	return true
}

// refuseMeasurement answers 802.11h's request, which no station need carry out. 802.11k's are user space's.
func (m *managed) refuseMeasurement(token byte, elements frame.Elements) {
	const measurementReport = 1
	if request, ok := elements.Get(frame.IDMeasurementRequest).MeasurementRequest(); ok {
		body := frame.Elements{byte(frame.CategorySpectrum), measurementReport, token}
		m.link.ap.sendAction(body.WithEmptyReport(request, frame.MeasurementRefused))
	}
}

// answerAction takes an Action frame that neither the kernel's stages nor user space wanted.
func (m *managed) answerAction(f frame.Frame) {
	const returned = 0x80
	switch query, err := frame.ParseSAQuery(f.Body); {
	case err == nil && !query.Response: // shows that the station still has its keys (IEEE 802.11-2020 11.13)
		query.Response = true
		m.link.ap.sendAction(query.Append(nil))
	case err != nil && f.Body[0]&returned == 0: // an unknown one goes back to its sender
		m.link.ap.sendAction(append([]byte{f.Body[0] | returned}, f.Body[1:]...))
	}
}
