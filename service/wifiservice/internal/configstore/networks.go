package configstore

import (
	"maps"
	"slices"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/sim"
)

// smallStore is the number of networks up to which a change rewrites the file. Each takes 3 KB.
const smallStore = 32

// Networks is the saved networks in [SharedFile] and, for those that are private, in [UserFile].
type Networks struct {
	host         *sim.Host
	shared, user *list
	// records is what the files and the journal hold between them.
	records map[wifi.NetworkID]*record
	staged  map[wifi.NetworkID]*network.Config
	// journalLen is how many bytes of the journal count.
	journalLen int64
	macs       map[network.Key]dot11.MAC
	warnings   []string
	waiting    []string
}

// list is a file with a NetworkList.
type list struct {
	file
	root *node // without its networks
	// stale is set while the file lacks something.
	stale bool
}

// record is a network as it is stored.
type record struct {
	key  network.Key
	list *list
	xml  string
	// repeats is later elements with the same key. They are kept, and forgotten, with this one.
	repeats string
}

// loaded is a network that is being read.
type loaded struct {
	config *network.Config
	record *record
}

// OpenNetworks reads the stores. It returns their networks in order, with ids from 0. Damage is a [*LineError].
func OpenNetworks(host *sim.Host) (*Networks, []*network.Config, error) {
	s := &Networks{
		host: host, shared: newList(host, SharedFile), user: newList(host, UserFile),
		records: map[wifi.NetworkID]*record{}, staged: map[wifi.NetworkID]*network.Config{},
	}
	found := &findings{byKey: map[network.Key]*loaded{}}
	for _, l := range []*list{s.shared, s.user} {
		err := s.read(l, found)
		if err != nil {
			return nil, nil, err
		}
	}
	err := s.replayJournal(found)
	if err != nil {
		return nil, nil, err
	}
	var configs []*network.Config
	for _, n := range found.inOrder {
		if found.byKey[n.record.key] == n {
			n.config.ID = wifi.NetworkID(len(configs))
			s.records[n.config.ID] = n.record
			configs = append(configs, n.config)
		}
	}
	return s, configs, nil
}

// findings is the networks read so far. One that is no longer under its key has been removed.
type findings struct {
	inOrder []*loaded
	byKey   map[network.Key]*loaded
}

func (f *findings) add(n *loaded) {
	f.inOrder = append(f.inOrder, n)
	f.byKey[n.record.key] = n
}

func newList(host *sim.Host, path string) *list {
	return &list{file: file{host: host, path: path, check: func(r *reader, root *node) {
		for _, n := range root.child("NetworkList").all("Network") {
			r.network(n)
		}
		r.approvals(root)
	}}}
}

// read takes each network as soon as the parser has it.
func (s *Networks) read(l *list, found *findings) (err error) {
	r := &reader{host: s.host, path: l.path}
	take := func(around []*node, element *node) bool {
		if len(around) != 2 || around[1].id() != "NetworkList" || element.id() != "Network" {
			return false
		}
		found.addFrom(r, l, element)
		return true
	}
	l.root, err = l.readWith(r, take, func(r *reader, root *node) { s.decode(r, root, l) })
	s.warnings = append(s.warnings, r.warnings...)
	return err
}

func (f *findings) addFrom(r *reader, l *list, element *node) {
	n := load(r, element)
	n.record.list = l
	if first := f.byKey[n.record.key]; first != nil {
		r.warn(element, "%s is there twice; the first counts", n.record.key)
		first.record.repeats += n.record.xml
		return
	}
	f.add(n)
}

// decode reads what a file has apart from its networks.
func (s *Networks) decode(r *reader, root *node, l *list) {
	if lists := root.all("NetworkList"); len(lists) > 1 {
		r.fail(lists[1], "there is already a <NetworkList> on line %d", lists[0].line)
	}
	root.need("NetworkList").take(tagRendered)
	r.approvals(root) // only to find damage
	if l == s.shared {
		s.macs = r.macAddresses(root)
		s.warnings = append(s.warnings, migrationNotes(root)...)
	}
}

func load(r *reader, element *node) *loaded {
	c := r.network(element)
	xml := element.String()
	if !element.equal(networkNode(c)) { // else there is nothing to preserve, and saving it is cheap
		c.Stored.XML = xml
	}
	return &loaded{c, &record{key: c.Key(), xml: xml}}
}

// macAddresses reads the addresses that Android 10 drew at random: RandomizedMacStoreData.
func (r *reader) macAddresses(root *node) map[network.Key]dot11.MAC {
	macs := map[network.Key]dot11.MAC{}
	if entries := root.child("MacAddressMap").child("MacMapEntry"); entries != nil {
		for _, entry := range entries.children {
			if mac, err := dot11.ParseMAC(entry.text); err == nil && !mac.IsGroup() {
				macs[network.Key(entry.name)] = mac
			}
		}
	}
	return macs
}

// StoredMAC returns the persistent address that an older phone chose for a network, or zero.
func (s *Networks) StoredMAC(key network.Key) dot11.MAC { return s.macs[key] }

// Warnings says, once for each network, what the stores hold that has no effect.
func (s *Networks) Warnings() []string { return s.warnings }

// Stage has a network written, as it then is, by the next [Networks.Flush].
func (s *Networks) Stage(c *network.Config) { s.staged[c.ID] = c }

// Pending reports whether [Networks.Flush] may have work to do.
func (s *Networks) Pending() bool { return len(s.staged) > 0 || s.shared.stale || s.user.stale }

// Commit saves some networks and forgets others, so that the change outlives the process. On error nothing has changed.
func (s *Networks) Commit(saved []*network.Config, forgotten []wifi.NetworkID) error {
	changes := s.changes(saved)
	for _, id := range forgotten {
		changes[id] = nil
	}
	err := installAllKeys(s.host, saved)
	switch {
	case err != nil, len(changes) == 0:
	case len(s.records) >= smallStore || s.journalLen > 0:
		err = s.appendJournal(changes)
	case s.spansBothFiles(changes):
		err = s.rewriteBoth(changes)
	default:
		err = s.rewrite(changes)
	}
	if err != nil {
		return err
	}
	for _, c := range saved {
		delete(s.staged, c.ID)
	}
	for _, id := range forgotten {
		delete(s.staged, id)
	}
	return nil
}

// Flush brings the files up to date with what is staged and what is in the journal. It leaves alone one that is.
func (s *Networks) Flush() error {
	var staged []*network.Config
	for _, id := range slices.Sorted(maps.Keys(s.staged)) {
		staged = append(staged, s.staged[id])
	}
	err := installAllKeys(s.host, staged)
	if err == nil {
		err = s.rewrite(s.changes(staged))
	}
	if err != nil {
		return err
	}
	clear(s.staged)
	return s.removeJournal()
}

// changeSet has the new record of each network that changes, and nil for one that goes.
type changeSet map[wifi.NetworkID]*record

func (s *Networks) changes(configs []*network.Config) changeSet {
	changes := changeSet{}
	for _, c := range configs {
		next := &record{key: c.Key(), list: s.listFor(c), xml: encodeNetwork(c).String()}
		old := s.records[c.ID]
		if old != nil && old.key == next.key {
			next.repeats = old.repeats
		}
		if old == nil || old.xml != next.xml {
			changes[c.ID] = next
		}
	}
	return changes
}

func (s *Networks) listFor(c *network.Config) *list {
	if c.Shared || c.User() != 0 {
		return s.shared
	}
	return s.user
}

// apply changes the records, and returns what changes them back.
func (s *Networks) apply(changes changeSet) (undo changeSet) {
	undo = changeSet{}
	for id, next := range changes {
		undo[id] = s.records[id]
		delete(s.records, id)
		if undo[id] != nil {
			undo[id].list.stale = true
		}
		if next != nil {
			s.records[id], next.list.stale = next, true
		}
	}
	return undo
}

func (s *Networks) rewrite(changes changeSet) error {
	undo := s.apply(changes)
	// The shared file says that migration is done, so it comes last.
	userWasStale := s.user.stale
	err := s.write(s.user)
	if err != nil {
		s.apply(undo)
		return err
	}
	err = s.write(s.shared)
	if err != nil {
		s.apply(undo)
		s.user.stale = userWasStale
		_ = s.write(s.user) // if this fails too, the file stays stale and is tried again
	}
	return err
}

func (s *Networks) write(l *list) error {
	if !l.stale {
		return nil
	}
	networks := l.root.child("NetworkList")
	others := networks.children
	for _, id := range slices.Sorted(maps.Keys(s.records)) {
		if r := s.records[id]; r.list == l {
			networks.children = append(networks.children, &node{tag: tagRendered, text: r.xml + r.repeats})
		}
	}
	err := l.write(l.root)
	networks.children, l.stale = slices.Clone(others), err != nil
	return err
}
