package perfetto

import (
	"bytes"
	"compress/flate"
	"encoding/binary"
	"io"
	"slices"
	"time"

	"github.com/wifistack/wifistack/internal/tracefmt"
	"github.com/wifistack/wifistack/sim/trace"
)

// Journal keeps what [Write] needs of a recorder's newest steps, compressed.
type Journal struct {
	limit int
	kinds []kind
	known map[kind]int32 // places in kinds, from 1
	pages [][]byte       // full ones, compressed, oldest first
	open  []byte         // the page after those
	count int            // of the steps in open
	zip   *flate.Writer
}

// kind is what many steps share.
type kind struct {
	device string
	point  trace.Point
}

// pageSize is how many steps are compressed together.
const pageSize = 2048

// NewJournal returns one that keeps the last limit steps.
func NewJournal(limit int) *Journal {
	zip, _ := flate.NewWriter(nil, flate.BestSpeed) // the level is valid
	return &Journal{limit: limit, known: map[kind]int32{}, zip: zip}
}

// Add is for [trace.Recorder.OnEvent].
func (j *Journal) Add(e trace.Event) {
	place := number(j.known, &j.kinds, kind{e.Device, trace.Point{Layer: e.Layer, Name: e.Name, Source: e.Source}})
	detail := tracefmt.Detail(e)
	numbers := [...]uint64{uint64(e.ID), uint64(e.ID - e.Parent), uint64(e.Time), uint64(place), uint64(len(detail))}
	for _, n := range numbers {
		j.open = binary.AppendUvarint(j.open, n)
	}
	j.open = append(j.open, detail...)
	j.count++
	if j.count == pageSize {
		j.turnPage()
	}
}

// takeStep is the inverse of Add.
func (j *Journal) takeStep(page *bytes.Buffer) trace.Event {
	var numbers [5]uint64
	for i := range numbers {
		numbers[i], _ = binary.ReadUvarint(page) // Add has written it
	}
	id, k := trace.ID(numbers[0]), &j.kinds[numbers[3]-1]
	return trace.Event{
		Point: &k.point, ID: id, Parent: id - trace.ID(numbers[1]), Time: time.Duration(numbers[2]),
		Device: k.device, Detail: string(page.Next(int(numbers[4]))),
	}
}

func (j *Journal) turnPage() {
	var page bytes.Buffer
	j.zip.Reset(&page)
	_, _ = j.zip.Write(j.open) // a Buffer never fails
	_ = j.zip.Close()
	j.pages = append(j.pages, bytes.Clone(page.Bytes()))
	j.open, j.count = j.open[:0], 0
	if j.held()-pageSize >= j.limit {
		j.pages = slices.Delete(j.pages, 0, 1)
	}
}

// held may be up to two pages over the limit.
func (j *Journal) held() int { return len(j.pages)*pageSize + j.count }

// Len returns how many steps Write writes.
func (j *Journal) Len() int { return min(j.held(), j.limit) }

// Write writes the steps as Trace Event JSON.
func (j *Journal) Write(out io.Writer) error { return Write(out, j.events, j.Len()) }

func (j *Journal) events(yield func(trace.Event) bool) {
	surplus := j.held() - j.Len()
	var page bytes.Buffer
	for i := range len(j.pages) + 1 {
		if i < len(j.pages) {
			_, _ = page.ReadFrom(flate.NewReader(bytes.NewReader(j.pages[i]))) // turnPage has written it
		} else {
			page.Write(j.open)
		}
		for ; page.Len() > 0; surplus-- {
			e := j.takeStep(&page)
			if surplus <= 0 && !yield(e) {
				return
			}
		}
	}
}
