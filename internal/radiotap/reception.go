package radiotap

import "github.com/wifistack/wifistack/dot11"

// Reception is a frame with what a sniffer said of it. Zero stands for unknown.
type Reception struct {
	// Frame ends with its FCS, if it has one.
	Frame             []byte
	Freq              dot11.Freq
	Signal            dot11.DBm
	HasFCS, FailedFCS bool
}

// ParseReception reads a packet of a capture. Unlike [ParseRequest], it keeps the fields before one that is cut short.
func ParseReception(packet []byte) (Reception, error) {
	header, frame, err := split(packet)
	if err != nil {
		return Reception{}, err
	}
	r := Reception{Frame: frame}
	for f, value := range fields(header) {
		switch {
		case value == nil:
		case f == fieldFlags:
			r.HasFCS, r.FailedFCS = value[0]&flagFCS != 0, value[0]&flagFailedFCS != 0
		case f == fieldChannel:
			r.Freq = dot11.Freq(le.Uint16(value))
		case f == fieldSignal:
			r.Signal = dot11.DBm(int8(value[0]))
		case f == fieldExtendedChannel:
			r.Freq = dot11.Freq(le.Uint16(value[4:]))
		}
	}
	return r, nil
}
