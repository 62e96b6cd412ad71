// Package importer turns a record of real surroundings into the description of a
// world whose scan lists the same networks with the same flags. It reads pcap and
// pcapng captures, and the scans that iw, wpa_cli, nmcli, Windows's netsh, macOS's
// airport and Android's `cmd wifi` print.
package importer

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/capture"
)

// Placeholder is the passphrase of every imported network that needs one, apart from WEP.
const Placeholder = "fill-me-in"

// wepPlaceholder has one of the two lengths that WEP takes.
const wepPlaceholder = Placeholder + "-13"

// Result is an imported world.
type Result struct {
	// World passes [worldfile.World.Complete].
	World worldfile.World
	// Notes say what was left out, repaired or assumed, and how often.
	Notes []string
}

// Read imports a capture or a scan's text, gzipped or not, and tells which by the
// content. A capture of any size is read as a stream. If there is no network in
// it, the error says why.
func Read(r io.Reader) (Result, error) {
	const bufferSize = 64 << 10
	in := bufio.NewReaderSize(r, bufferSize)
	if magic, _ := in.Peek(2); string(magic) == "\x1f\x8b" {
		unzipped, err := gzip.NewReader(in)
		if err != nil {
			return Result{}, fmt.Errorf("the gzip header is damaged (%w): copy the file again", err)
		}
		in = bufio.NewReaderSize(unzipped, bufferSize)
	}
	head, err := in.Peek(capture.HeadLen)
	if err != nil && !errors.Is(err, io.EOF) {
		return Result{}, err
	}
	s := newSurvey(worldfile.MaxAccessPoints)
	if capture.IsCapture(head) {
		err = s.readCapture(in)
	} else {
		err = s.readText(in)
	}
	if err != nil {
		return Result{}, err
	}
	world, err := s.world()
	if err != nil {
		return Result{}, err
	}
	return Result{world, s.notes.lines()}, nil
}

// Format returns the world file, with comments on what to fill in.
func (r Result) Format() []byte {
	body := string(r.World.Format())
	header := "# Imported by wifistack. Signals are as heard at [0, 0], where the phone stands.\n"
	marked := body
	for _, placeholder := range []string{Placeholder, wepPlaceholder} {
		line := "passphrase: " + placeholder
		marked = strings.ReplaceAll(marked, line+"\n", line+" # unknown\n")
	}
	if marked != body {
		header += "# The passphrases are unknown. This runs as it is; to use the real ones, replace each " +
			Placeholder + ".\n"
	}
	return []byte(header + marked)
}
