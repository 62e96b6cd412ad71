package frame

// Category is the first byte of an Action frame's body.
type Category uint8

// Action categories (IEEE 802.11-2020 table 9-51).
const (
	CategorySpectrum         Category = 0
	CategoryBlockAck         Category = 3
	CategoryPublic           Category = 4
	CategoryRadioMeasurement Category = 5
	CategoryFT               Category = 6
	CategoryHT               Category = 7
	CategorySAQuery          Category = 8
	CategoryWNM              Category = 10
	CategoryUnprotectedWNM   Category = 11
	CategorySelfProtected    Category = 15
	CategoryUnprotectedDMG   Category = 20
	CategoryVHT              Category = 21
	CategoryVendor           Category = 127
)

// ActionLayout is how every Action frame's body begins.
var ActionLayout = struct {
	Category, Action Field
}{
	Category: Field{"Category", 0, 1},
	Action:   Field{"Action", 1, 1},
}

// IsRobust reports whether management frame protection covers f, given that it
// is in use (IEEE 802.11-2020 12.2.7).
func (f Frame) IsRobust() bool {
	if f.Kind != KindAction {
		return f.Kind == KindDeauth || f.Kind == KindDisassoc
	}
	if f.IsProtected() {
		return true
	}
	if len(f.Body) == 0 {
		return false
	}
	switch Category(f.Body[0]) {
	case CategoryPublic, CategoryHT, CategoryUnprotectedWNM, CategorySelfProtected,
		CategoryUnprotectedDMG, CategoryVHT, CategoryVendor:
		return false
	default:
		return true
	}
}

// SAQuery is the body of the Action frame that asks a peer whether it still has the keys.
type SAQuery struct {
	Response bool
	ID       uint16
}

// SAQueryLayout is that of a request and of a response (9.6.9).
var SAQueryLayout = struct{ ID Field }{ID: Field{"Transaction ID", 2, 2}}

// ParseSAQuery reads an Action frame's body; any other action is [ErrMalformed].
func ParseSAQuery(body []byte) (SAQuery, error) {
	if !SAQueryLayout.ID.isIn(body) {
		return SAQuery{}, ErrTruncated
	}
	if Category(body[0]) != CategorySAQuery || body[1] > 1 {
		return SAQuery{}, ErrMalformed
	}
	return SAQuery{Response: body[1] == 1, ID: SAQueryLayout.ID.u16(body)}, nil
}

// Append appends the body to b.
func (m SAQuery) Append(b []byte) []byte {
	var action byte
	if m.Response {
		action = 1
	}
	b, body := beginAction(b, CategorySAQuery, action, SAQueryLayout.ID.End())
	SAQueryLayout.ID.put(body, uint64(m.ID))
	return b
}

// checkAction tells whether body is the given action, with its fixed fields.
func checkAction(body []byte, category Category, action uint8, fixedLen int) error {
	switch {
	case len(body) >= 2 && (Category(body[0]) != category || body[1] != action):
		return ErrMalformed
	case len(body) < fixedLen:
		return ErrTruncated
	}
	return nil
}

// beginAction appends the fixed fields of an Action frame's body, and returns them for the others to be put in.
func beginAction(b []byte, category Category, action uint8, fixedLen int) (whole, body []byte) {
	whole, body = extend(b, fixedLen)
	body[0], body[1] = byte(category), action
	return whole, body
}
