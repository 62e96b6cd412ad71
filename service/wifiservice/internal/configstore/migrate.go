package configstore

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/supplicant/config"
)

// supplicantFile is where Android kept saved networks before version 8. It is only ever read.
const supplicantFile = "/data/misc/wifi/wpa_supplicant.conf"

// migrationTag is the section of the shared store that says that migration is done, and what it left behind.
const migrationTag = "Migration"

// waitingTag names, in that section, an enterprise network that lacks something which its user can supply.
const waitingTag = "Waiting"

// Migrate returns the networks of wpa_supplicant.conf that the stores lack, without ids: WifiConfigStoreLegacy in
// Android 8. The caller stages them. The next [Networks.Flush] records that it is done, and later calls only try
// again those that [Networks.Waiting] tells of.
func (s *Networks) Migrate() ([]*network.Config, error) {
	done := s.shared.root.child(migrationTag)
	if done != nil && done.child(waitingTag) == nil {
		return nil, nil
	}
	legacy, err := s.legacyFile()
	if err != nil || done == nil && len(legacy.Networks) == 0 {
		return nil, err
	}
	m := migration{from: source{s.host, legacy.Blob}, record: done, taken: map[network.Key]bool{}}
	for _, r := range s.records {
		m.taken[r.key] = true
	}
	blocks := legacy.Networks
	if done == nil {
		m.record = s.shared.root.need(migrationTag)
		m.record.children = append(m.record.children, text("From", supplicantFile))
	} else {
		blocks = stillWaiting(blocks, done.take(waitingTag))
	}
	for _, block := range blocks {
		m.migrate(block)
	}
	s.shared.stale = s.shared.stale || done == nil || len(m.waiting) != len(blocks) || len(blocks) == 0
	s.waiting = m.waiting
	return m.configs, nil
}

// HasWaiting reports whether an earlier migration has left networks to be tried again.
func (s *Networks) HasWaiting() bool {
	return s.shared.root.child(migrationTag).child(waitingTag) != nil
}

// Waiting says what each network lacks that the last [Networks.Migrate] could not yet take over.
func (s *Networks) Waiting() []string { return s.waiting }

func stillWaiting(blocks []*config.Network, waiting []*node) []*config.Network {
	return slices.DeleteFunc(slices.Clone(blocks), func(block *config.Network) bool {
		security, _ := blockCredentials(block)
		named := func(n *node) bool { return n.text == hex.EncodeToString([]byte(block.SSID())) }
		return !security.IsEnterprise() || !slices.ContainsFunc(waiting, named)
	})
}

// migration is one pass over the blocks of a wpa_supplicant.conf.
type migration struct {
	from    source
	record  *node
	taken   map[network.Key]bool
	configs []*network.Config
	waiting []string
}

func (m *migration) migrate(block *config.Network) {
	marks := strings.Split(block.Text("id_str"), ",")
	if slices.Contains(marks, "wifistack-forgotten") { // its removal was saved, but not finished
		return
	}
	c := fromBlock(block, marks)
	enterprise := c.Security[0].Type.IsEnterprise()
	var unusable error
	if enterprise {
		c.Enterprise, unusable = blockEnterprise(m.from, block)
	}
	switch err := cmp.Or(unusable, c.Validate()); {
	case block.Int("mode") != 0:
		m.note(block, "was not migrated: it is not for a station")
	case err != nil && enterprise && !m.taken[c.Key()]:
		m.record.children = append(m.record.children, text(waitingTag, hex.EncodeToString([]byte(c.SSID))))
		m.waiting = append(m.waiting,
			fmt.Sprintf("%s: %s is not migrated yet: %v", supplicantFile, network.Quote(c.SSID), err))
	case err != nil && !enterprise:
		m.note(block, "was not migrated: %v", err)
	case m.taken[c.Key()]:
		m.note(block, "was not migrated: the store has a network of that name and security")
	default:
		m.taken[c.Key()] = true
		m.configs = append(m.configs, c)
		followSystemCAs(c, block)
		if lost := withoutCounterpart(block); len(lost) > 0 {
			m.note(block, "was migrated without %s", strings.Join(lost, ", "))
		}
	}
}

func (m *migration) note(block *config.Network, format string, args ...any) {
	message := network.Quote(block.SSID()) + " " + fmt.Sprintf(format, args...)
	m.record.children = append(m.record.children, text("Note", message))
}

func (s *Networks) legacyFile() (*config.Config, error) {
	data, err := readFile(s.host, supplicantFile)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	legacy, err := config.Parse(data)
	if damage, ok := errors.AsType[*config.LineError](err); ok {
		return nil, &LineError{supplicantFile, damage.Line, damage.Err.Error()}
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", supplicantFile, err)
	}
	return legacy, nil
}

func migrationNotes(root *node) (notes []string) {
	for _, note := range root.child(migrationTag).all("Note") {
		notes = append(notes, supplicantFile+": "+note.text)
	}
	return notes
}
