package frame

import (
	"hash/crc32"

	"github.com/wifistack/wifistack/dot11"
)

// Neighbor is an access point named in a Reduced Neighbor Report (IEEE
// 802.11ax-2021 9.4.2.170). It is how a 6 GHz network is found without a sweep.
type Neighbor struct {
	Freq      dot11.Freq
	BSSID     dot11.MAC // zero if the report leaves it out
	ShortSSID uint32    // zero if the report leaves it out
	SameSSID  bool      // it has the reporting access point's SSID
	Colocated bool      // it is in the same box as the reporting access point
}

const (
	neighborSameSSID  = 1 << 1
	neighborColocated = 1 << 6
)

// ShortSSID returns the hash that stands for an SSID in a neighbour report.
func ShortSSID(ssid dot11.SSID) uint32 { return crc32.ChecksumIEEE([]byte(ssid)) }

// OperatingClass returns the global class of a 20 MHz channel (IEEE 802.11-2020 table E-4).
func OperatingClass(freq dot11.Freq) uint8 {
	switch {
	case freq == 2484:
		return 82
	case freq < 3000:
		return 81
	case freq <= 5240:
		return 115
	case freq <= 5320:
		return 118
	case freq <= 5720:
		return 121
	case freq <= 5805:
		return 124
	case freq < 5925:
		return 125
	case freq == 5935:
		return 136
	}
	return 131
}

func classBand(class uint8) dot11.Band {
	switch {
	case class <= 84:
		return dot11.Band2GHz
	case class <= 130:
		return dot11.Band5GHz
	}
	return dot11.Band6GHz
}

// WithNeighbors appends one Reduced Neighbor Report element for each neighbour.
func (es Elements) WithNeighbors(neighbors ...Neighbor) Elements {
	const infoLen, unknownOffset, unlimitedPSD = 13, 255, 127
	for _, n := range neighbors {
		var params byte
		if n.SameSSID {
			params |= neighborSameSSID
		}
		if n.Colocated {
			params |= neighborColocated
		}
		data := []byte{0, infoLen, OperatingClass(n.Freq), byte(n.Freq.Channel()), unknownOffset}
		data = le.AppendUint32(append(data, n.BSSID[:]...), n.ShortSSID)
		es = es.With(IDReducedNeighbor, append(data, params, unlimitedPSD)...)
	}
	return es
}

// Neighbors returns the access points in all Reduced Neighbor Report elements.
func (es Elements) Neighbors() []Neighbor {
	var neighbors []Neighbor
	for e := range es.All() {
		if e.ID() != IDReducedNeighbor {
			continue
		}
		for data := e.Data(); len(data) >= 4; {
			fieldType, count, size := data[0]&0x03, int(data[0]>>4)+1, int(data[1])
			freq := dot11.Channel(data[3]).Freq(classBand(data[2]))
			data = data[4:]
			if len(data) < count*size {
				break
			}
			for i := 0; i < count && fieldType == 0 && freq != 0 && size > 0; i++ {
				neighbors = append(neighbors, parseNeighbor(freq, data[i*size+1:(i+1)*size]))
			}
			data = data[count*size:]
		}
	}
	return neighbors
}

// parseNeighbor reads a TBTT Information field past its offset. Only its length
// tells which subfields it has (table 9-281).
func parseNeighbor(freq dot11.Freq, info []byte) Neighbor {
	n := Neighbor{Freq: freq}
	if len(info) >= 6 {
		n.BSSID, info = dot11.MAC(info), info[6:]
	}
	if len(info) >= 4 {
		n.ShortSSID, info = le.Uint32(info), info[4:]
	}
	if len(info) > 0 {
		n.SameSSID, n.Colocated = info[0]&neighborSameSSID != 0, info[0]&neighborColocated != 0
	}
	return n
}
