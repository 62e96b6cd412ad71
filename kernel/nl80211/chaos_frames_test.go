package nl80211_test

import (
	"slices"

	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/sim/air"
)

// record keeps the last frame of each kind on the air, and sets up a radio from which to play them back.
func (c *chaos) record() {
	c.echo = c.e.medium.NewRadio("echo", air.Position{})
	c.echo.Attach(c.e.Kernel(), func(air.Rx) {})
	c.stopRecording = c.e.medium.Tap(func(t air.Transmission) {
		if len(t.Bytes) <= frame.HeaderLen || t.Sender == c.echo {
			return
		}
		alike := func(old air.Tx) bool {
			sameAction := frame.Kind(old.Bytes[0]) != frame.KindAction ||
				old.Bytes[frame.HeaderLen] == t.Bytes[frame.HeaderLen]
			return old.Bytes[0] == t.Bytes[0] && sameAction
		}
		c.heard = append(slices.DeleteFunc(c.heard, alike), air.Tx{Bytes: slices.Clone(t.Bytes), Freq: t.Freq})
	})
}

// replay sends a recorded frame again, perhaps damaged or readdressed, through a monitor or from outside.
func (c *chaos) replay() {
	const receiverAt, transmitterAt = 4, 10
	if len(c.heard) == 0 {
		return
	}
	tx := pick(c, c.heard...)
	tx.Bytes = slices.Clone(tx.Bytes)
	for range c.IntN(3) {
		tx.Bytes[c.IntN(len(tx.Bytes))] = byte(pick(c, c.IntN(256), c.IntN(4)))
	}
	if c.IntN(4) == 0 {
		addr := c.device().Addr()
		copy(tx.Bytes[pick(c, receiverAt, transmitterAt):], addr[:])
	}
	if c.IntN(4) == 0 {
		tx.Bytes = tx.Bytes[:2+c.IntN(len(tx.Bytes)-1)]
	}
	monitors := slices.DeleteFunc(c.e.ns.Devices(), func(d *netdev.Device) bool { return d.Link() != netdev.Radiotap })
	if len(monitors) == 0 || c.IntN(2) == 0 {
		c.note("on %d MHz: % x", tx.Freq, tx.Bytes)
		c.echo.Transmit(tx)
		return
	}
	monitor := pick(c, monitors...)
	c.note("through %s: % x", monitor.Name(), tx.Bytes)
	_ = monitor.SetUp(true)
	header := []byte{0, 0, 10, 0, 0x06, 0, 0, 0, pick[byte](c, 0, 0x0c), pick[byte](c, 0, 2, 12)} // flags, and a rate
	_ = monitor.Transmit(append(header, tx.Bytes...))
}
