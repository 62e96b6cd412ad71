package importer

import (
	"fmt"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/internal/spectrum"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/internal/phymode"
)

// shownWidth is what a list says of a channel's width. The zero value is 20 MHz.
type shownWidth struct {
	mhz int
	// below and above say where a 40 MHz channel has its second half, which is open only on 2.4 GHz.
	below, above bool
}

func widthOf(span phy.Span) shownWidth {
	above := span.SecondaryAbove()
	if span.Width == dot11.Width80Plus80 {
		return shownWidth{mhz: splitWidth}
	}
	return shownWidth{mhz: span.Width.MHz(), above: above, below: !above}
}

// splitWidth stands for 80+80 MHz, which a world file cannot have.
const splitWidth = 80 + 1

func (w shownWidth) String() string {
	if w.mhz == splitWidth {
		return dot11.Width80Plus80.String()
	}
	return fmt.Sprintf("%d MHz", w.mhz)
}

// fit returns the widest channel around freq, up to w, that the rules allow.
func (w shownWidth) fit(freq dot11.Freq, rules spectrum.Rules) phy.Span {
	for width := dot11.Width160; width > dot11.Width20; width-- {
		span, _ := phy.Around(freq, width)
		if freq.Band() == dot11.Band2GHz && w.above {
			span.Center1 = freq + 10
		} else if freq.Band() == dot11.Band2GHz && w.below {
			span.Center1 = freq - 10
		}
		if width.MHz() <= w.mhz && rules.Permits(span) {
			return span
		}
	}
	return phy.Span{Primary: freq}
}

// airportWidth reads what follows the comma in the likes of "36,+1" and "149,80".
func airportWidth(text string) shownWidth {
	switch text {
	case "+1", "1":
		return shownWidth{mhz: 40, above: true}
	case "-1":
		return shownWidth{mhz: 40, below: true}
	}
	return shownWidth{mhz: int(number(text))}
}

// iwWidth collects what iw prints of the HT, VHT and HE Operation elements.
type iwWidth struct {
	ht, vht, he shownWidth
	firstCenter int    // a channel number, of the element that is being read
	rawHE       []byte // with -u, from a version that does not decode it
}

// read takes any line of an entry, in lower case. The keys occur only in those elements.
func (w *iwWidth) read(key, value string) {
	switch key {
	case "secondary channel offset":
		if value == "above" || value == "below" {
			w.ht = shownWidth{mhz: 40, above: value == "above", below: value == "below"}
		}
	case "channel width":
		w.readChannelWidth(value)
	case "center freq segment 1", "center frequency segment 0":
		w.firstCenter = int(number(value))
	case "center freq segment 2":
		w.vht = w.withSecondSegment(w.vht, int(number(value)))
	case "center frequency segment 1":
		w.he = w.withSecondSegment(w.he, int(number(value)))
	case "unknown extension id (36)":
		w.rawHE = fromHex(value)
	}
}

// readChannelWidth reads VHT's "1 (80 MHz)", or HE's "80 MHz" and "80+80 or 160 MHz".
func (w *iwWidth) readChannelWidth(value string) {
	code := int(number(value))
	switch byCode := [...]int{0, 80, 160, splitWidth}; {
	case code >= 0 && code < len(byCode):
		w.vht.mhz = byCode[code]
	case strings.Contains(value, "160"):
		w.he.mhz = 160
	default:
		w.he.mhz = code
	}
}

// withSecondSegment reads the form in which a second centre makes 80 MHz into 160 or 80+80.
func (w *iwWidth) withSecondSegment(shown shownWidth, second int) shownWidth {
	const halfOf80MHz = 8 // in channel numbers
	switch distance := max(second-w.firstCenter, w.firstCenter-second); {
	case second == 0 || shown.mhz < 80:
		return shown
	case distance == halfOf80MHz:
		return shownWidth{mhz: 160}
	case distance > 2*halfOf80MHz:
		return shownWidth{mhz: splitWidth}
	}
	return shown
}

func (w *iwWidth) on(freq dot11.Freq) shownWidth {
	switch band := freq.Band(); {
	case band == dot11.Band6GHz && w.rawHE != nil:
		return widthOf(frame.Elements{}.WithExtension(frame.ExtHEOperation, w.rawHE...).Operation(freq).Span)
	case band == dot11.Band6GHz:
		return w.he
	case band == dot11.Band5GHz && w.vht.mhz != 0:
		return w.vht
	}
	return w.ht
}

// settleWidth gives n the widest channel that it may have of the one it was seen on, in its elements too.
func (s *survey) settleWidth(n *network, rules spectrum.Rules) phy.Span {
	captured := n.elements.Operation(n.freq).Span
	if !n.rebuilt {
		n.width = widthOf(captured)
	}
	span := n.width.fit(n.freq, rules)
	if span.Width.MHz() < n.width.mhz {
		s.notes.add(narrowed, 1, fmt.Sprintf("%s from %s to %s", n.label(), n.width, span.Width))
	}
	switch {
	case n.rebuilt && span.Width != dot11.Width20:
		n.elements = phymode.Usual(span).Append(n.elements).WithWMMParameters()
	case !n.rebuilt && span != captured:
		n.elements = phymode.Retune(n.elements, span)
	}
	return span
}
