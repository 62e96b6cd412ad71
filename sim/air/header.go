package air

import "github.com/wifistack/wifistack/internal/frame"

// The little of a frame's layout that hardware knows.
const (
	receiverAt       = frame.Addr1At
	transmitterAt    = frame.Addr2At
	ackLen           = frame.Addr2At // it ends with its receiver
	rtsLen           = frame.Addr3At // and this with its transmitter
	headerLen        = frame.HeaderLen
	beaconElementsAt = headerLen + frame.BeaconFixedLen

	controlProbeRequest  = byte(frame.KindProbeRequest)
	controlProbeResponse = byte(frame.KindProbeResponse)
	controlBeacon        = byte(frame.KindBeacon)
	controlRTS           = byte(frame.KindRTS)
	controlCTS           = byte(frame.KindCTS)
	controlAck           = byte(frame.KindACK)

	flagRetry     = byte(frame.Retry)
	flagProtected = byte(frame.Protected)
)

// kindOf returns the type and subtype of a frame that is not empty.
func kindOf(b []byte) frame.Kind { return frame.Kind(b[0]) }
