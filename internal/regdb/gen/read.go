package main

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/regdb"
)

// The records of regulatory.db. Numbers are big-endian.
type (
	// pointer is an offset in the file, in units of four bytes.
	pointer uint16

	header struct {
		Magic   [4]byte
		Version uint32
	}
	// Countries follow the header, up to one with no collection.
	country struct {
		Code       [2]byte
		Collection pointer
	}
	// Pointers to a collection's rules follow it, at the next even offset.
	collection struct{ Length, Rules, DFSRegion uint8 }
	// A rule's Length may leave out the last fields, which are then zero.
	rule struct {
		Length, Flags            uint8
		MaxEIRP                  uint16
		Start, End, MaxBandwidth regdb.KHz
		CACSeconds               uint16
		WMM                      pointer
	}
	accessCategory struct {
		Exponents, AIFSN uint8 // of the smallest and the largest window, four bits each
		COT              uint16
	}
)

func (p pointer) offset() int { return int(p) * 4 }

var knownHeader = header{Magic: [4]byte{'R', 'G', 'D', 'B'}, Version: 20}

// flags is in the order of the file's bits.
var flags = []struct {
	value regdb.Flags
	name  string
}{
	{regdb.NoOFDM, "NoOFDM"}, {regdb.NoOutdoor, "NoOutdoor"}, {regdb.DFS, "DFS"},
	{regdb.NoIR, "NoIR"}, {regdb.AutoBW, "AutoBW"},
}

// reader keeps its first error for one check at the end. After it, every record reads as zero.
type reader struct {
	file []byte
	err  error
}

// read decodes a regulatory.db.
func read(file []byte) ([]regdb.Domain, error) {
	r := reader{file: file}
	if record[header](&r, 0) != knownHeader {
		return nil, errors.New("not a regulatory.db of format 20")
	}
	var domains []regdb.Domain
	for at := binary.Size(header{}); ; at += binary.Size(country{}) {
		c := record[country](&r, at)
		if c.Collection == 0 {
			return domains, r.err
		}
		domains = append(domains, r.domain(c))
	}
}

func record[T any](r *reader, at int) T {
	var value T
	if r.err != nil {
		return value
	}
	_, err := binary.Decode(r.file[min(at, len(r.file)):], binary.BigEndian, &value)
	if err != nil {
		r.err = fmt.Errorf("the record at offset %d is cut short", at)
	}
	return value
}

func (r *reader) domain(c country) regdb.Domain {
	head := record[collection](r, c.Collection.offset())
	d := regdb.Domain{Country: dot11.Country(c.Code[:]), DFSRegion: head.DFSRegion}
	first := c.Collection.offset() + int(head.Length) + int(head.Length)%2
	for i := range int(head.Rules) {
		d.Rules = append(d.Rules, r.rule(record[pointer](r, first+2*i)))
	}
	return d
}

func (r *reader) rule(p pointer) regdb.Rule {
	var padded []byte
	for i := range int(record[uint8](r, p.offset())) {
		padded = append(padded, record[uint8](r, p.offset()+i))
	}
	padded = append(padded, bytes.Repeat([]byte{0}, binary.Size(rule{}))...)
	raw := record[rule](&reader{file: padded}, 0)

	out := regdb.Rule{
		Start: raw.Start, End: raw.End, MaxBandwidth: raw.MaxBandwidth,
		MaxEIRP: int(raw.MaxEIRP), CAC: time.Duration(raw.CACSeconds) * time.Second,
	}
	// Like Linux, this ignores the bits that it does not know.
	for bit, flag := range flags {
		if raw.Flags&(1<<bit) != 0 {
			out.Flags |= flag.value
		}
	}
	if raw.WMM != 0 {
		both := record[[2][4]accessCategory](r, raw.WMM.offset())
		out.WMM = &regdb.WMM{Client: limits(both[0]), AP: limits(both[1])}
	}
	return out
}

func limits(raw [4]accessCategory) [4]regdb.AC {
	var out [4]regdb.AC
	for i, ac := range raw {
		out[i] = regdb.AC{
			CWMin: 1<<(ac.Exponents>>4) - 1, CWMax: 1<<(ac.Exponents&0xf) - 1, AIFSN: ac.AIFSN, COT: ac.COT,
		}
	}
	return out
}
