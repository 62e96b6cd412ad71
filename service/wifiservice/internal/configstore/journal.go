package configstore

import (
	"errors"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/internal/unwritable"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
)

// journalFile holds the changes to a large store since it was last written, so that each costs a few kilobytes.
// It is a row of Change elements, each with the keys that went and the networks that came. Reading it twice
// does no harm.
const (
	journalFile = SharedFile + ".journal"
	changeEnd   = "</Change>\n"
)

func (s *Networks) appendJournal(changes changeSet) error {
	err := errors.Join(s.shared.guard(), s.user.guard())
	if err != nil {
		return err
	}
	change := section("Change")
	for _, id := range slices.Sorted(maps.Keys(changes)) {
		old, next := s.records[id], changes[id]
		if old != nil && (next == nil || next.key != old.key) {
			change.children = append(change.children, text("Removed", string(old.key)))
		}
		if next != nil {
			change.children = append(change.children, &node{tag: tagRendered, text: next.xml})
		}
	}
	data := change.append(nil)
	if s.journalLen == 0 {
		err = writeFile(s.host, journalFile, data)
	} else {
		err = s.extendJournal(data)
	}
	if err != nil {
		return err
	}
	s.journalLen += int64(len(data))
	s.apply(changes)
	return nil
}

func (s *Networks) spansBothFiles(changes changeSet) bool {
	touched := map[*list]bool{}
	for id, next := range changes {
		for _, r := range []*record{s.records[id], next} {
			if r != nil {
				touched[r.list] = true
			}
		}
	}
	return len(touched) > 1
}

// rewriteBoth goes through the journal, or a kill between the two writes would leave a network that moves from one
// file to the other in both, or in neither.
func (s *Networks) rewriteBoth(changes changeSet) error {
	err := s.appendJournal(changes)
	if err != nil {
		return err
	}
	// The change is safe now. What fails here is left for the next Flush.
	err = s.rewrite(nil)
	if err == nil {
		_ = s.removeJournal()
	}
	return nil
}

func (s *Networks) extendJournal(data []byte) error {
	err := s.host.Files().Append(journalFile, s.journalLen, data) // a write that failed may have left a part
	if err != nil {
		return unwritable.Explain(journalFile, err)
	}
	return nil
}

func (s *Networks) replayJournal(found *findings) error {
	data, err := readFile(s.host, journalFile)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	// A change that was cut short was never reported as done.
	end := strings.LastIndex(string(data), changeEnd)
	if end < 0 {
		return nil
	}
	s.journalLen = int64(end + len(changeEnd))
	document, err := parse(journalFile, string(data[:s.journalLen]))
	if err != nil {
		return err
	}
	r := &reader{host: s.host, path: journalFile}
	for _, change := range document.all("Change") {
		for _, removed := range change.all("Removed") {
			if old := found.byKey[network.Key(removed.text)]; old != nil {
				old.record.list.stale = true
				delete(found.byKey, old.record.key)
			}
		}
		for _, element := range change.all("Network") {
			s.replay(load(r, element), found)
		}
	}
	return r.err
}

func (s *Networks) replay(n *loaded, found *findings) {
	n.record.list = s.listFor(n.config)
	n.record.list.stale = true
	old := found.byKey[n.record.key]
	if old == nil {
		found.add(n)
		return
	}
	old.record.list.stale = true
	n.record.repeats = old.record.repeats
	*old = *n
}

func (s *Networks) removeJournal() error {
	if s.journalLen == 0 {
		return nil
	}
	err := s.host.Files().Remove(journalFile)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return unwritable.Explain(journalFile, err)
	}
	s.journalLen = 0
	return nil
}
