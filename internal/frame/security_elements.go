package frame

// RSNX is the first byte of an RSN Extension element, without its length bits.
type RSNX uint8

// Extended RSN capabilities (IEEE 802.11-2020 table 9-321).
const (
	RSNXHashToElement RSNX = 1 << 5
	RSNXSAEPK         RSNX = 1 << 6
)

// RSNX returns the extended RSN capabilities, or 0 without the element.
func (es Elements) RSNX() RSNX {
	if data, _ := es.Find(IDRSNX); len(data) > 0 {
		return RSNX(data[0] & 0xf0)
	}
	return 0
}

// WithRSNX appends an RSN Extension element, unless it would be empty.
func (es Elements) WithRSNX(capabilities RSNX) Elements {
	if capabilities == 0 {
		return es
	}
	return es.With(IDRSNX, byte(capabilities))
}

// OWEDH is a Diffie-Hellman Parameter element (RFC 8110 section 4.2).
type OWEDH struct {
	Group     uint16
	PublicKey []byte
}

// OWEDH returns the Diffie-Hellman Parameter element.
func (es Elements) OWEDH() (OWEDH, bool) {
	if data, _ := es.FindExtension(ExtOWEDH); len(data) >= 2 {
		return OWEDH{le.Uint16(data), data[2:]}, true
	}
	return OWEDH{}, false
}

// WithOWEDH appends a Diffie-Hellman Parameter element.
func (es Elements) WithOWEDH(dh OWEDH) Elements {
	return es.WithExtension(ExtOWEDH, append(le.AppendUint16(nil, dh.Group), dh.PublicKey...)...)
}

// TimeoutType says what a Timeout Interval element limits.
type TimeoutType uint8

// The timeouts (IEEE 802.11-2020 table 9-185).
const (
	TimeoutReassociation TimeoutType = 1 // from a fast transition's authentication, in time units
	TimeoutKeyLifetime   TimeoutType = 2 // in seconds
	TimeoutComeback      TimeoutType = 3 // in time units
)

// Timeout returns the value of the first Timeout Interval element of a type.
func (es Elements) Timeout(of TimeoutType) (uint32, bool) {
	for e := range es.All() {
		if data := e.Data(); e.ID() == IDTimeoutInterval && len(data) == 5 && TimeoutType(data[0]) == of {
			return le.Uint32(data[1:]), true
		}
	}
	return 0, false
}

// WithTimeout appends a Timeout Interval element.
func (es Elements) WithTimeout(of TimeoutType, value uint32) Elements {
	return es.With(IDTimeoutInterval, le.AppendUint32([]byte{byte(of)}, value)...)
}

// ComebackTime returns how many time units an access point asks a refused station to wait.
func (es Elements) ComebackTime() (uint32, bool) { return es.Timeout(TimeoutComeback) }

// WithComebackTime appends a Timeout Interval element with an association comeback time.
func (es Elements) WithComebackTime(timeUnits uint32) Elements {
	return es.WithTimeout(TimeoutComeback, timeUnits)
}
