package frame

// RSNX is the first byte of an RSN Extension element, without its length bits.
type RSNX uint8

// Extended RSN capabilities (IEEE 802.11-2020 table 9-321).
const (
	RSNXHashToElement RSNX = 1 << 5
	RSNXSAEPK         RSNX = 1 << 6
)

// RSNXField is that byte.
var RSNXField = FlagField{Field{"Capabilities", 0, 1}, []Bit{
	{1 << 4, "Protected TWT"}, {uint64(RSNXHashToElement), "SAE hash-to-element"}, {uint64(RSNXSAEPK), "SAE-PK"},
}}

// RSNX returns the extended RSN capabilities, or 0 without the element.
func (es Elements) RSNX() RSNX {
	if data, _ := es.Find(IDRSNX); RSNXField.isIn(data) {
		return RSNX(RSNXField.u8(data) & 0xf0)
	}
	return 0
}

// WithRSNX appends an RSN Extension element, unless it would be empty.
func (es Elements) WithRSNX(capabilities RSNX) Elements {
	if capabilities == 0 {
		return es
	}
	return es.withNumber(IDRSNX, RSNXField.Field, uint64(capabilities))
}

// OWEDH is a Diffie-Hellman Parameter element (RFC 8110 section 4.2).
type OWEDH struct {
	Group     uint16
	PublicKey []byte
}

// OWEDHLayout is the element's.
var OWEDHLayout = struct {
	Group, PublicKey Field
}{
	Group:     Field{"Group", 0, 2},
	PublicKey: Field{"Public key", 2, toEnd},
}

// OWEDH returns the Diffie-Hellman Parameter element.
func (es Elements) OWEDH() (OWEDH, bool) {
	l := &OWEDHLayout
	if data, _ := es.FindExtension(ExtOWEDH); l.Group.isIn(data) {
		return OWEDH{l.Group.u16(data), l.PublicKey.from(data)}, true
	}
	return OWEDH{}, false
}

// WithOWEDH appends a Diffie-Hellman Parameter element.
func (es Elements) WithOWEDH(dh OWEDH) Elements {
	return es.WithExtension(ExtOWEDH, append(OWEDHLayout.Group.append(nil, uint64(dh.Group)), dh.PublicKey...)...)
}

// TimeoutType says what a Timeout Interval element limits.
type TimeoutType uint8

// The timeouts (IEEE 802.11-2020 table 9-185).
const (
	TimeoutReassociation TimeoutType = 1 // from a fast transition's authentication, in time units
	TimeoutKeyLifetime   TimeoutType = 2 // in seconds
	TimeoutComeback      TimeoutType = 3 // in time units
)

// TimeoutLayout is the element's (9.4.2.48).
var TimeoutLayout = struct {
	Type, Interval Field
}{
	Type:     Field{"Type", 0, 1},
	Interval: Field{"Interval", 1, 4},
}

// Timeout returns the value of the first Timeout Interval element of a type.
func (es Elements) Timeout(of TimeoutType) (uint32, bool) {
	l := &TimeoutLayout
	for e := range es.All() {
		data := e.Data()
		if e.ID() == IDTimeoutInterval && len(data) == l.Interval.End() && TimeoutType(l.Type.u8(data)) == of {
			return l.Interval.u32(data), true
		}
	}
	return 0, false
}

// WithTimeout appends a Timeout Interval element.
func (es Elements) WithTimeout(of TimeoutType, value uint32) Elements {
	l := &TimeoutLayout
	es, data := es.withRoom(IDTimeoutInterval, l.Interval.End())
	l.Type.put(data, uint64(of))
	l.Interval.put(data, uint64(value))
	return es
}

// ComebackTime returns how many time units an access point asks a refused station to wait.
func (es Elements) ComebackTime() (uint32, bool) { return es.Timeout(TimeoutComeback) }

// WithComebackTime appends a Timeout Interval element with an association comeback time.
func (es Elements) WithComebackTime(timeUnits uint32) Elements {
	return es.WithTimeout(TimeoutComeback, timeUnits)
}

// MME is the Management MIC element that ends a signed frame (9.4.2.54).
type MME struct {
	KeyID uint16
	IPN   uint64 // the packet number
	MIC   []byte
}

// MMELayout is the element's.
var MMELayout = struct {
	KeyID, IPN, MIC Field
}{
	KeyID: Field{"Key ID", 0, 2},
	IPN:   Field{"Packet number", 2, 6},
	MIC:   Field{"MIC", 8, toEnd},
}

// CutMME parts a frame's body into what is signed and the element, whose length only the cipher knows.
func CutMME(body []byte, micLen int) (signed []byte, _ MME, found bool) {
	l := &MMELayout
	length := l.MIC.At + micLen
	start := len(body) - headLen - length
	if start < 0 || ElementID(body[start]) != IDMME || int(body[start+lengthAt]) != length {
		return body, MME{}, false
	}
	data := Element(body[start:]).Data()
	return body[:start], MME{l.KeyID.u16(data), l.IPN.number(data), l.MIC.from(data)}, true
}

// Append appends the element to a body.
func (m MME) Append(body []byte) []byte {
	l := &MMELayout
	body, data := Elements(body).withRoom(IDMME, l.MIC.At+len(m.MIC))
	l.KeyID.put(data, uint64(m.KeyID))
	l.IPN.put(data, m.IPN)
	copy(l.MIC.from(data), m.MIC)
	return body
}
