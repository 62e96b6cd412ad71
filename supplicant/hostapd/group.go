package hostapd

import (
	"cmp"
	"fmt"
	"io"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/sim"
)

// Group keys alternate between two indexes, so that stations can hold the next
// key while frames are still sent with the last.
const (
	firstGTK  = 1
	firstIGTK = 4

	// strictRekeyDelay lets several departures share one rekeying.
	strictRekeyDelay = 500 * time.Millisecond
)

// groupKeys is the keys for broadcasts, like struct wpa_group.
type groupKeys struct {
	gtk, igtk Key // the newest; igtk has no data without management frame protection
	// owed counts the stations that have yet to confirm the newest keys. While it
	// is above zero, the kernel still sends with the previous ones.
	owed  int
	again bool       // another rekeying was asked for meanwhile
	timer *sim.Timer // nil in an open network, and once the network stops
}

func (g *groupKeys) stop() {
	g.timer.Stop()
	g.timer = nil
}

func (b *bss) startGroupKeys() error {
	err := b.drawGroupKeys()
	if err == nil {
		err = b.installGroupKeys()
	}
	if err != nil {
		return fmt.Errorf("could not install the group keys: %w", err)
	}
	b.group.timer = b.loop.NewTimer(b.rekeyGroup)
	b.scheduleGroupRekey()
	return nil
}

func (b *bss) scheduleGroupRekey() {
	usual := 24 * time.Hour
	if b.offer.group == dot11.CipherTKIP {
		usual = 10 * time.Minute
	}
	if period := cmp.Or(b.config.GroupRekey, usual); period > 0 {
		b.group.timer.Repeat(period, period)
	}
}

func (b *bss) drawGroupKeys() error {
	g := &b.group
	var slot uint8
	if g.gtk.Index == firstGTK {
		slot = 1
	}
	gtk, igtk := make([]byte, crypt.KeyLen(b.offer.group)), make([]byte, crypt.KeyLen(dot11.CipherBIP))
	for _, key := range [...][]byte{gtk, igtk} {
		if _, err := io.ReadFull(b.proc.Entropy(), key); err != nil {
			return err
		}
	}
	g.gtk = Key{Index: firstGTK + slot, Suite: b.offer.group, Data: gtk}
	if b.offer.rsn.MFPCapable() {
		g.igtk = Key{Index: firstIGTK + slot, Data: igtk}
	}
	return nil
}

func (b *bss) installGroupKeys() error {
	if err := b.driver.SetKey(b.group.gtk); err != nil || b.group.igtk.Data == nil {
		return err
	}
	return b.driver.SetKey(b.group.igtk)
}

// groupKeysForStation is the [rsn.GroupKeys] of every authenticator.
func (b *bss) groupKeysForStation() (gtk, igtk *rsn.GroupKey) {
	describe := func(key Key) *rsn.GroupKey {
		if key.Data == nil {
			return nil
		}
		described := &rsn.GroupKey{ID: key.Index, Key: key.Data}
		if b.group.owed == 0 {
			var err error
			described.PN, err = b.driver.KeySequence(key.Index)
			b.succeeded("read a group key's packet number", err)
		}
		return described
	}
	return describe(b.group.gtk), describe(b.group.igtk)
}

// rekeyGroup hands every station new keys, and starts to use them once all have them.
func (b *bss) rekeyGroup() {
	g := &b.group
	g.again = g.owed > 0
	if g.again || !b.succeeded("draw group keys", b.drawGroupKeys()) {
		return
	}
	b.proc.Trace(pointGroupRekey, "group key %d", g.gtk.Index)
	b.scheduleGroupRekey()
	g.owed = 1 // ourselves, until every station is counted
	for _, s := range b.stations.order {
		// A station that is still busy with EAP gets the newest keys anyway, and must not hold up the rest.
		if l := s.link; l != nil && l.keys != nil && (l.authorized || l.keys.Waiting()) {
			l.owedGroupKeys = true
			g.owed++
			b.advance(s, l.keys.RekeyGroup(), nil)
		}
	}
	b.settleGroupKeys()
}

// groupKeysDelivered notes that a station has the newest keys, or no longer needs them.
func (b *bss) groupKeysDelivered(l *link) {
	if l.owedGroupKeys {
		l.owedGroupKeys = false
		b.settleGroupKeys()
	}
}

func (b *bss) settleGroupKeys() {
	g := &b.group
	g.owed--
	if g.owed > 0 || g.timer == nil {
		return
	}
	b.succeeded("install the group keys", b.installGroupKeys())
	if g.again {
		g.timer.Reset(0)
	}
}

func (b *bss) groupMemberLeft(l *link) {
	b.groupKeysDelivered(l)
	if timer := b.group.timer; timer != nil && b.config.StrictRekey && l.authorized &&
		(!timer.Pending() || timer.Remaining() > strictRekeyDelay) {
		timer.Reset(strictRekeyDelay)
	}
}
