package wifi

import (
	"iter"
	"unique"

	"github.com/wifistack/wifistack/internal/frame"
)

// Standard is a generation of 802.11. The values are those of ScanResult.WIFI_STANDARD_*.
type Standard int32

// The generations.
const (
	StandardUnknown Standard = 0
	StandardLegacy  Standard = 1 // 802.11a, b and g
	Standard11N     Standard = 4
	Standard11AC    Standard = 5
	Standard11AX    Standard = 6
)

func (s Standard) String() string {
	if s >= Standard11N {
		return enumName(s, Standard11N, "11n 11ac 11ax")
	}
	return enumName(s, 0, "unknown legacy")
}

// Elements is the information elements of a beacon, as they were on the air. It is a string of
// bytes, so that scan results can be compared.
type Elements string

// InformationElement is one of the [Elements].
type InformationElement struct {
	ID uint8
	// IDExt tells apart the elements whose ID is 255. It is not part of Bytes.
	IDExt uint8
	Bytes []byte
}

// All yields the elements in order.
func (es Elements) All() iter.Seq[InformationElement] {
	return func(yield func(InformationElement) bool) {
		for e := range frame.Elements(es).All() {
			element := InformationElement{ID: uint8(e.ID()), Bytes: e.Data()}
			if extension, ok := e.Extension(); ok {
				element.IDExt, element.Bytes = uint8(extension), e.ExtensionData()
			}
			if !yield(element) {
				return
			}
		}
	}
}

// ReadElements is [ScanResult.ReadChannel] that also keeps the elements, and sets the standard from them.
func (r *ScanResult) ReadElements(elements []byte) {
	r.ReadChannel(elements)
	r.Elements = unique.Make(Elements(elements)).Value() // every phone in range has the same
	switch operation := frame.Elements(elements).Operation(r.Frequency); {
	case operation.HE:
		r.Standard = Standard11AX
	case operation.VHT:
		r.Standard = Standard11AC
	case operation.HT:
		r.Standard = Standard11N
	default:
		r.Standard = StandardLegacy
	}
}
