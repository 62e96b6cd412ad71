package frame

import "iter"

// WMMLayout is that of the Wi-Fi Alliance's element. A station's Information element ends after the QoS info. An
// access point's Parameter element has a record for each of the four access categories.
var WMMLayout = struct {
	Subtype, Version, QoSInfo, Reserved, Records Field
}{
	Subtype:  Field{"Subtype", 0, 1},
	Version:  Field{"Version", 1, 1},
	QoSInfo:  Field{"QoS info", 2, 1},
	Reserved: Field{"Reserved", 3, 1},
	Records:  Field{"Records", 4, 4 * wmmRecordLen},
}

const (
	wmmInformation, wmmParameters = 0, 1
	wmmVersion                    = 1
	wmmRecordLen                  = 4
)

// defaultRecords has EDCA's default values.
const defaultRecords = "\x03\xa4\x00\x00" + // best effort
	"\x27\xa4\x00\x00" + // background
	"\x42\x43\x5e\x00" + // video
	"\x62\x32\x2f\x00" // voice

// HasWMM reports whether the sender uses QoS data frames.
func (es Elements) HasWMM() bool {
	_, ok := es.FindVendor(VendorWMM)
	return ok
}

// wmmRecords is nil for any but a WMM Parameter element.
func (e Element) wmmRecords() []byte {
	l := &WMMLayout
	if e.Vendor() != VendorWMM || !l.Records.isIn(e.VendorData()) || l.Subtype.u8(e.VendorData()) != wmmParameters {
		return nil
	}
	return l.Records.of(e.VendorData())
}

// Admission yields the index of each access category that a WMM Parameter element has, and whether the access point
// demands admission control for it.
func (e Element) Admission() iter.Seq2[uint8, bool] {
	const mandatory, indexShift = 0x10, 5 // in a record's first byte
	return func(yield func(uint8, bool) bool) {
		for records := e.wmmRecords(); len(records) > 0; records = records[wmmRecordLen:] {
			if !yield(records[0]>>indexShift&3, records[0]&mandatory != 0) {
				return
			}
		}
	}
}

// WithWMMInfo appends a station's WMM Information element.
func (es Elements) WithWMMInfo() Elements { return es.withWMM(wmmInformation, 0, nil) }

// WithWMMParameters appends an access point's WMM Parameter element, with the default EDCA values.
func (es Elements) WithWMMParameters() Elements {
	const firstSet = 1 // the QoS info counts the changes to the parameters
	return es.withWMM(wmmParameters, firstSet, []byte(defaultRecords))
}

// WithWMMParametersOf appends the WMM Parameter element of an access point, without its offer
// of U-APSD, or the default one if it has none.
func (es Elements) WithWMMParametersOf(ap Elements) Elements {
	for e := range ap.All() {
		if records := e.wmmRecords(); records != nil && len(e.VendorData()) == WMMLayout.Records.End() {
			return es.withWMM(wmmParameters, 0, records)
		}
	}
	return es.withWMM(wmmParameters, 0, []byte(defaultRecords))
}

func (es Elements) withWMM(subtype, info uint64, records []byte) Elements {
	l := &WMMLayout
	data := make([]byte, l.Records.End(), MaxElementLen)
	l.Subtype.put(data, subtype)
	l.Version.put(data, wmmVersion)
	l.QoSInfo.put(data, info)
	copy(l.Records.of(data), records)
	if subtype == wmmInformation {
		data = data[:l.QoSInfo.End()]
	}
	return es.WithVendor(VendorWMM, data...)
}
