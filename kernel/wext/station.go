package wext

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/netdev"
)

// wish is what a station has been told of its network, a piece at a time. There
// is no order to join: the station tries whenever it is up and has a name.
type wish struct {
	target     cfg80211.Target
	elements   []byte
	algorithms []dot11.AuthAlgorithm // nil for whichever works
	pairwise   []dot11.Cipher
	keyring
	// active is set from the attempt to join until that, or the link, ends.
	active bool
}

// wish returns the interface's, which lasts as long as that is in its namespace.
func (r *request) wish() *wish {
	x, id := r.Extensions, r.iface.ID
	if w := x.wishes[id]; w != nil {
		return w
	}
	w, own := &wish{keyring: keyring{sendWith: noKey, signWith: noKey}}, r.iface.Namespace.ByIndex(r.iface.Index)
	x.wishes[id] = w
	var cancel func()
	cancel = r.iface.Namespace.Watch(func(dev *netdev.Device, change netdev.Change) {
		switch {
		case dev != own:
		case change == netdev.Up:
			_ = w.join(r.control) // nobody waits for the outcome
		case change == netdev.Down:
			w.active, w.elements, w.algorithms = false, nil, nil
		case change == netdev.Unregistered:
			delete(x.wishes, id)
			cancel()
		}
	})
	return w
}

// station returns the wish of an interface that can have one.
func (r *request) station() (*wish, error) {
	if r.iface.Type != cfg80211.Station {
		return nil, linux.EOPNOTSUPP
	}
	return r.wish(), nil
}

func (w *wish) join(c control) error {
	if info := c.Info(); !info.Up || info.Type != cfg80211.Station || w.target.SSID == "" {
		return nil
	}
	request := cfg80211.AssocRequest{IEs: w.elements, Pairwise: w.pairwise, Algorithms: w.algorithms, Keys: w.wepKeys()}
	if request.Algorithms == nil && request.Keys != nil {
		request.Algorithms = []dot11.AuthAlgorithm{dot11.AuthOpen, dot11.AuthSharedKey}
	}
	err := c.Connect(w.target, request, cfg80211.Port{})
	w.active = err == nil
	return err
}

// stop ends the link or the attempt at one, before a setting changes. The end of a link takes the name with it.
func (r *request) stop(w *wish, reason dot11.Reason) error {
	if !r.iface.Up {
		return nil
	}
	w.active = false
	return r.control.Disconnect(reason, 0)
}

// retarget changes where the station is to be, unless it is on its way there.
func (r *request) retarget(change func(*cfg80211.Target)) error {
	w, err := r.station()
	if err != nil {
		return err
	}
	changed := w.target
	change(&changed)
	if w.active && changed == w.target {
		return nil
	}
	if w.active || r.iface.SSID != "" {
		if err := r.stop(w, dot11.ReasonDeauthLeaving); err != nil {
			return err
		}
	}
	change(&w.target)
	return w.join(r.control)
}

func (r *request) setESSID() error {
	r.data = bytes.TrimSuffix(r.data, []byte{0})
	if r.value.flags() == 0 { // "off", or "any"
		r.data = nil
	}
	return r.retarget(func(t *cfg80211.Target) { t.SSID = dot11.SSID(r.data) })
}

func (r *request) getESSID() error {
	if !r.joinsNetworks() {
		return linux.EOPNOTSUPP
	}
	r.data = []byte(cmp.Or(r.iface.SSID, r.wish().target.SSID))
	r.value.setFlags(uint16(min(len(r.data), 1)))
	return nil
}

func (r *request) setAP() error {
	bssid, err := parseAddress(r.value[:])
	if err != nil {
		return err
	}
	if bssid == dot11.Broadcast() {
		bssid = dot11.MAC{}
	}
	return r.retarget(func(t *cfg80211.Target) { t.BSSID = bssid })
}

func (r *request) getAP() error {
	if !r.joinsNetworks() {
		return linux.EOPNOTSUPP
	}
	return answer(r, addressOf(r.joined().BSSID))
}

func (r *request) joinsNetworks() bool {
	return r.iface.Type == cfg80211.Station || r.iface.Type == cfg80211.AdHoc
}

// joined returns the network that the interface is in, or none.
func (r *request) joined() cfg80211.BSS {
	results := r.control.ScanResults()
	if at := slices.IndexFunc(results, func(b cfg80211.BSS) bool { return b.Associated }); at >= 0 {
		return results[at]
	}
	return cfg80211.BSS{}
}

func (r *request) setFreq() error {
	freq, err := parseFrequency(r.value[:])
	switch {
	case r.iface.Type != cfg80211.Station && r.iface.Type != cfg80211.Monitor:
		return linux.EOPNOTSUPP
	case err != nil, freq == 0 && r.iface.Type == cfg80211.Monitor,
		freq != 0 && !r.core.Channel(r.wiphy.Index, freq).Usable():
		return linux.EINVAL
	case r.iface.Type == cfg80211.Monitor:
		return r.control.SetChannel(cfg80211.ChannelDef{Freq: freq})
	}
	return r.retarget(func(t *cfg80211.Target) { t.Freq = freq })
}

func (r *request) getFreq() error {
	freq := cmp.Or(r.iface.Channel.Freq, r.wish().target.Freq)
	if freq == 0 || !r.joinsNetworks() && r.iface.Type != cfg80211.Monitor {
		return linux.EINVAL
	}
	return answer(r, inMHz(freq))
}

// setElements takes what the association request is to carry, such as the RSN element.
func (r *request) setElements() error {
	w, err := r.station()
	switch {
	case err != nil, bytes.Equal(r.data, w.elements):
		return err
	case !frame.Elements(r.data).Valid():
		return linux.EINVAL
	}
	w.elements = r.data
	if !w.active {
		return nil
	}
	return r.stop(w, dot11.ReasonDeauthLeaving)
}

// mlmeLen is that of struct iw_mlme: a step, a reason and an address.
const mlmeLen = 20

func (r *request) leave() error {
	const disassociate = 1 // and 0 deauthenticates, as both do here
	if _, err := parseAddress(r.data[4:]); err != nil || r.iface.Type != cfg80211.Station {
		return linux.EINVAL
	}
	if order.Uint16(r.data) > disassociate {
		return linux.EOPNOTSUPP
	}
	return r.stop(r.wish(), dot11.Reason(order.Uint16(r.data[2:])))
}
