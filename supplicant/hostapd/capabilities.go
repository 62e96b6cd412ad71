package hostapd

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phymode"
)

// agree fills in the generations that a station and the network share, and returns them.
// The kernel picks rates by what it is told here, so the station's capabilities are cut
// down to the network's.
func (p *StationParams) agree(ours phymode.Mode, theirs frame.Elements) phymode.Mode {
	shared := ours
	ht, hasHT := theirs.HTCapabilities()
	vht, hasVHT := theirs.VHTCapabilities()
	he, hasHE := theirs.HECapabilities()
	sixGHz, _ := theirs.FindExtension(frame.ExtHE6GHz)
	on6GHz := ours.Primary.Band() == dot11.Band6GHz

	shared.HT = ours.HT && hasHT && p.WMM
	shared.VHT = ours.VHT && hasVHT && shared.HT
	shared.HE = ours.HE && hasHE && (shared.HT || on6GHz && p.WMM && len(sixGHz) == 2)
	if shared.HT {
		p.HTCapabilities = sharedHT(ours.HTCapabilities(), ht).Bytes()
	}
	if shared.VHT {
		p.VHTCapabilities = sharedVHT(ours.VHTCapabilities(), vht).Bytes()
	}
	if shared.HE {
		p.HECapabilities = sharedHE(ours.HECapabilities(), he).Bytes()
	}
	if shared.HE && on6GHz {
		p.HE6GHzCapabilities = sixGHz
	}
	return shared
}

func sharedHT(ours, theirs frame.HTCapabilities) frame.HTCapabilities {
	const needBoth = frame.HTWidth40 | frame.HTShortGI20 | frame.HTShortGI40
	theirs.Info &^= needBoth &^ ours.Info
	for n := range len(theirs.Rates()) {
		theirs.MCS[n] &= ours.MCS[n]
	}
	return theirs
}

func sharedVHT(ours, theirs frame.VHTCapabilities) frame.VHTCapabilities {
	const needBoth = frame.VHTShortGI80 | frame.VHTShortGI160
	theirs.Info &^= needBoth &^ ours.Info
	if theirs.Widest() > ours.Widest() {
		theirs.Info = theirs.Info&^frame.VHTWidthSetMask | ours.Info&frame.VHTWidthSetMask
	}
	theirs.Rx, theirs.Tx = onTwoStreams(theirs.Rx), onTwoStreams(theirs.Tx)
	return theirs
}

func sharedHE(ours, theirs frame.HECapabilities) frame.HECapabilities {
	const needBoth = frame.HEWidth40In2GHz | frame.HEWidth160 | frame.HEWidth80Plus
	const hasPPEThresholds = 1 << 7 // of PHY[6]; they are not passed on
	theirs.PHY[0] &^= needBoth &^ ours.PHY[0]
	theirs.PHY[6] &^= hasPPEThresholds
	for n, rates := range theirs.MCS {
		theirs.MCS[n] = onTwoStreams(rates)
	}
	return theirs
}

func onTwoStreams(rates frame.MCSMap) frame.MCSMap {
	const noneAboveTwo = 0xfff0
	return rates | noneAboveTwo
}
