// Package phymode writes the elements in which an access point with two spatial
// streams says which generations of 802.11 it speaks, and on what channel.
package phymode

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
)

// Mode is a channel and the generations that are offered on it.
type Mode struct {
	frame.Operation
	// HTInfo and VHTInfo are optional capabilities. Those that the width needs are added to them.
	HTInfo  uint16
	VHTInfo uint32
}

// Usual returns the oldest generation that can have a channel: 802.11n up to 40 MHz,
// 802.11ac above, and 802.11ax on 6 GHz. A wide channel gets the short guard interval.
func Usual(span phy.Span) Mode {
	m := Mode{Operation: frame.Operation{Span: span}}
	if span.Primary.Band() == dot11.Band6GHz {
		m.HE = true
		return m
	}
	m.HT, m.VHT = true, span.Width >= dot11.Width80
	if span.Width >= dot11.Width40 {
		m.HTInfo = frame.HTShortGI20 | frame.HTShortGI40
	}
	if span.Width >= dot11.Width80 {
		m.VHTInfo = frame.VHTShortGI80
	}
	if span.Width >= dot11.Width160 {
		m.VHTInfo |= frame.VHTShortGI160
	}
	return m
}

// HTCapabilities returns what the access point can do of 802.11n.
func (m Mode) HTCapabilities() frame.HTCapabilities {
	info := m.HTInfo | frame.HTSMPSMask
	if m.Width >= dot11.Width40 {
		info |= frame.HTWidth40
	}
	return frame.TwoStreamHT(info)
}

// VHTCapabilities returns what the access point can do of 802.11ac.
func (m Mode) VHTCapabilities() frame.VHTCapabilities {
	c := frame.VHTCapabilities{Info: m.VHTInfo, Rx: frame.TwoStreams, Tx: frame.TwoStreams}
	switch {
	case m.Width == dot11.Width80Plus80:
		c.Info = c.Info&^frame.VHTWidthSetMask | frame.VHTWidth80Plus
	case m.Width == dot11.Width160 && c.Widest() < dot11.Width160:
		c.Info |= frame.VHTWidth160
	}
	return c
}

// HECapabilities returns what the access point can do of 802.11ax.
func (m Mode) HECapabilities() frame.HECapabilities {
	const htControl, ldpc = 0x01, 0x20 // every HE access point has both
	c := frame.HECapabilities{MAC: [6]byte{htControl}, PHY: [11]byte{1: ldpc}}
	for n := range c.MCS {
		c.MCS[n] = frame.TwoStreams
	}
	switch {
	case m.Primary.Band() != dot11.Band2GHz:
		c.PHY[0] = frame.HEWidth80
	case m.Width == dot11.Width40:
		c.PHY[0] = frame.HEWidth40In2GHz
	}
	if m.Width >= dot11.Width160 {
		c.PHY[0] |= frame.HEWidth160
	}
	if m.Width == dot11.Width80Plus80 {
		c.PHY[0] |= frame.HEWidth80Plus
	}
	return c
}

const (
	bssColor = 1
	// sixGHzInfo has HT's aggregation limits, and spatial multiplexing power save off.
	sixGHzInfo = 0x061e
)

// Append adds the capabilities and the operation of each generation to es.
func (m Mode) Append(es frame.Elements) frame.Elements {
	if m.HT {
		es = es.WithHTCapabilities(m.HTCapabilities()).WithHTOperation(m.Span)
	}
	if m.VHT {
		es = es.WithVHTCapabilities(m.VHTCapabilities()).WithVHTOperation(m.Span)
	}
	if m.HE {
		es = es.WithHECapabilities(m.HECapabilities()).WithHEOperation(m.Span, bssColor)
	}
	if m.HE && m.Primary.Band() == dot11.Band6GHz {
		es = es.WithHE6GHz(sixGHzInfo)
	}
	return es
}

// Retune returns another network's elements, with those that describe its channel rewritten for span.
func Retune(es frame.Elements, span phy.Span) frame.Elements {
	var tuned frame.Elements
	for e := range es.All() {
		switch _, isHE := frame.Elements(e).FindExtension(frame.ExtHEOperation); {
		case e.ID() == frame.IDDSParams:
			tuned = tuned.WithDSParams(span.Primary.Channel())
		case e.ID() == frame.IDHTOperation:
			tuned = tuned.WithHTOperation(span)
		case e.ID() == frame.IDVHTOperation:
			tuned = tuned.WithVHTOperation(span)
		case isHE:
			tuned = tuned.WithHEOperation(span, bssColor)
		default:
			tuned = append(tuned, e...)
		}
	}
	return tuned
}

// Complete6GHz adds to the elements of a 6 GHz network what they lack of 802.11ax,
// without which no station joins there.
func Complete6GHz(es frame.Elements, span phy.Span) frame.Elements {
	es = es[:len(es):len(es)]
	for e := range Usual(span).Append(nil).All() {
		extension, _ := e.Extension()
		if _, found := es.FindExtension(extension); !found {
			es = append(es, e...)
		}
	}
	if !es.HasWMM() {
		es = es.WithWMMParameters()
	}
	return es
}
