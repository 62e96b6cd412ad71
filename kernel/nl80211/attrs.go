package nl80211

import (
	"encoding/binary"
	"iter"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/netlink"
)

// attrs is a list of attributes that has passed a policy. One without a rule
// there has not been checked, so it reads as absent.
type attrs struct {
	list   nlattr.List
	policy netlink.Policy
}

// checked returns a list of the one attribute if it is there and has a rule, or else an empty one.
func (a attrs) checked(attr uint16) nlattr.List {
	last := a.list.Last(attr)
	if last == nil {
		return nil
	}
	if _, ruled := a.policy[attr]; !ruled {
		return nil
	}
	return last
}

func (a attrs) Has(attr uint16) bool      { return a.checked(attr).Has(attr) }
func (a attrs) Bytes(attr uint16) []byte  { return a.checked(attr).Bytes(attr) }
func (a attrs) U8(attr uint16) uint8      { return a.checked(attr).U8(attr) }
func (a attrs) U16(attr uint16) uint16    { return a.checked(attr).U16(attr) }
func (a attrs) U32(attr uint16) uint32    { return a.checked(attr).U32(attr) }
func (a attrs) U64(attr uint16) uint64    { return a.checked(attr).U64(attr) }
func (a attrs) MAC(attr uint16) dot11.MAC { return a.checked(attr).MAC(attr) }
func (a attrs) Text(attr uint16) string   { return a.checked(attr).Text(attr) }

// Freq reads a number of MHz.
func (a attrs) Freq(attr uint16) dot11.Freq { return dot11.Freq(a.U32(attr)) }

// Nested returns the attributes within an attribute.
func (a attrs) Nested(attr uint16) attrs { return attrs{a.Bytes(attr), a.policy[attr].Nested} }

// Items yields the members of a list, of which the rule's Each has checked every one.
func (a attrs) Items(attr uint16) iter.Seq[nlattr.Attr] { return nlattr.List(a.Bytes(attr)).All() }

// Each is Items for members that hold attributes. It yields each one's type too.
func (a attrs) Each(attr uint16) iter.Seq2[uint16, attrs] {
	return func(yield func(uint16, attrs) bool) {
		for item := range a.Items(attr) {
			if !yield(item.Type, attrs{item.Data, a.policy[attr].Each.Nested}) {
				return
			}
		}
	}
}

// hasAll reports whether none of the attributes is missing.
func (a attrs) hasAll(list ...uint16) bool {
	return !slices.ContainsFunc(list, func(attr uint16) bool { return !a.Has(attr) })
}

// setting reads a one-byte attribute that turns something on or off, and returns nil if it is absent.
func (a attrs) setting(attr uint16) *bool {
	if !a.Has(attr) {
		return nil
	}
	return new(a.U8(attr) != 0)
}

// halfWords reads a C array of two-byte numbers. It is nil if the attribute is absent.
func (a attrs) halfWords(attr uint16) (values []uint16) {
	for data := a.Bytes(attr); len(data) >= 2; data = data[2:] {
		values = append(values, binary.NativeEndian.Uint16(data))
	}
	return values
}
