package binder

import (
	"slices"

	kernel "github.com/wifistack/wifistack/kernel/binder"
)

// DeathLink is a request to hear of an object's death.
type DeathLink struct {
	proxy *Proxy // nil once fired or unlinked
	died  func()
}

// LinkToDeath implements [Binder].
func (x *Proxy) LinkToDeath(died func()) (*DeathLink, error) {
	if err := x.usable(); err != nil {
		return nil, err
	}
	x.proc.owner.Trace(x.proc.library.linkStep, "%s, earlier links: %d", x, len(x.links))
	if len(x.links) == 0 {
		if err := x.proc.requestDeathNotification(x.handle); err != nil {
			return nil, statusOf(err)
		}
	}
	link := &DeathLink{proxy: x, died: died}
	x.links = append(x.links, link)
	x.Acquire()
	return link, nil
}

// requestDeathNotification asks the driver, which keeps one request for each handle.
func (p *Process) requestDeathNotification(handle kernel.Handle) error {
	p.owner.Trace(p.library.watchStep, "BC_REQUEST_DEATH_NOTIFICATION")
	return p.driver.RequestDeathNotification(handle)
}

// Unlink is unlinkToDeath. It reports false if the link is nil, has fired or was unlinked.
func (l *DeathLink) Unlink() bool {
	if l == nil || l.proxy == nil {
		return false
	}
	l.proxy.proc.owner.Trace(pointUnlink, "%s", l.proxy)
	l.remove()
	return true
}

func (l *DeathLink) remove() {
	x := l.proxy
	l.proxy = nil
	x.links = slices.DeleteFunc(x.links, func(other *DeathLink) bool { return other == l })
	if len(x.links) == 0 {
		x.proc.driver.ClearDeathNotification(x.handle)
	}
	x.Release()
}

// markDead spares handle 0, which passes to the next servicemanager.
func (x *Proxy) markDead() { x.dead = x.handle != kernel.ContextManager }

func (x *Proxy) sendObituary() {
	x.markDead()
	x.proc.owner.Trace(pointObituary, "%s in %s", x, x.proc.owner.Name())
	x.Acquire()
	defer x.Release()
	for _, link := range slices.Clone(x.links) {
		if link.proxy == nil {
			continue // an earlier recipient has unlinked it
		}
		link.remove()
		x.proc.owner.Trace(x.proc.library.diedStep, "%s in %s", x, x.proc.owner.Name())
		link.died()
	}
}
