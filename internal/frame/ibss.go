package frame

import "github.com/wifistack/wifistack/dot11"

// IDIBSSParams is the element that stands in an ad-hoc network's beacon where an access point's has its TIM.
const IDIBSSParams ElementID = 6

// ATIMWindow is its one field: how many time units after each beacon the members stay awake.
var ATIMWindow = Field{"ATIM window", 0, 2}

// WithIBSSParams appends the IBSS Parameter Set of a network whose members never doze: its ATIM window is 0.
func (es Elements) WithIBSSParams() Elements { return es.withNumber(IDIBSSParams, ATIMWindow, 0) }

// Direct returns the header under which e goes straight to its destination, with no access point between.
func (e Ethernet) Direct(kind Kind, bssid dot11.MAC) Header {
	return Header{Kind: kind, Addr1: e.Destination, Addr2: e.Source, Addr3: bssid}
}

// IsDirect reports whether a data frame neither goes to nor comes from an access point.
func (h Header) IsDirect() bool { return h.Kind.IsData() && h.Flags&(ToDS|FromDS) == 0 }
