package radiotap

import "github.com/wifistack/wifistack/internal/phy"

// Request is what the header of an injected frame asks of the radio.
type Request struct {
	// Encrypt and Fragment let the kernel do so, if the interface that the frame names as its sender would.
	Encrypt, Fragment bool
	NoAck             bool
	KeepSequence      bool
	// Rate is zero if the header names none, or none that exists. Only with one does Attempts count.
	Rate     phy.Rate
	Attempts uint8
}

// ParseRequest splits what a program wrote to a monitor into its wishes and its frame, without FCS.
func ParseRequest(packet []byte) (r Request, frame []byte, err error) {
	header, frame, err := split(packet)
	if err != nil {
		return r, nil, err
	}
	for f, value := range fields(header) {
		switch {
		case value == nil, f == fieldFlags && value[0]&flagFCS != 0 && len(frame) < phy.FCSLen:
			return r, nil, ErrMalformed
		case f == fieldFlags && value[0]&flagFCS != 0:
			frame = frame[:len(frame)-phy.FCSLen]
		}
		r.read(f, value)
	}
	return r, frame, nil
}

func (r *Request) read(f field, value []byte) {
	const mostRetries = 10 // mac80211_hwsim's
	switch f {
	case fieldFlags:
		r.Encrypt, r.Fragment = value[0]&flagEncrypted != 0, value[0]&flagFragmented != 0
	case fieldTxFlags:
		r.NoAck, r.KeepSequence = value[0]&txNoAck != 0, value[0]&txKeepSequence != 0
	case fieldRetries:
		r.Attempts = 1 + min(value[0], mostRetries)
	case fieldRate:
		r.Rate = phy.Rate{Kbps: 500 * uint32(value[0])}
	case fieldMCS:
		if rate, exists := readMCS(value); exists {
			r.Rate = rate
		}
	case fieldVHT:
		if rate, exists := readVHT(value); exists {
			r.Rate = rate
		}
	default:
	}
}
