package nl80211

import (
	"slices"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/netlink"
)

// request is a message whose attributes have passed the policy, with what its
// operation's flags asked to have looked up.
type request struct {
	nlattr.List
	*family
	message *netlink.Request

	wiphy   cfg80211.WiphyInfo     // with needWiphy or needNetdev
	iface   cfg80211.InterfaceInfo // with needNetdev
	control cfg80211.Control       // likewise
}

// serve wraps a handler in the checks of nl80211_pre_doit.
func (f *family) serve(handle handler, flags opFlags) netlink.Handler {
	if handle == nil {
		return nil
	}
	return func(message *netlink.Request) error {
		r := &request{List: message.Attrs, family: f, message: message}
		var err error
		switch {
		case flags&needNetdev != 0:
			err = r.findInterface()
		case flags&needWiphy != 0:
			err = r.findWiphy()
		}
		switch {
		case err != nil:
			return err
		case flags&needUp != 0 && !r.iface.Up:
			return unix.ENETDOWN
		}
		return handle(r)
	}
}

func (r *request) namesInterface() bool {
	return r.Has(unix.NL80211_ATTR_IFINDEX) || r.Has(unix.NL80211_ATTR_WDEV)
}

// interfaces returns those in the caller's network namespace.
func (r *request) interfaces() []cfg80211.InterfaceInfo {
	ns := r.message.Conn.Peer().Namespace
	return slices.DeleteFunc(r.core.Interfaces(), func(i cfg80211.InterfaceInfo) bool { return i.Namespace != ns })
}

// wiphys returns those in the caller's network namespace.
func (r *request) wiphys() []cfg80211.WiphyInfo {
	ns := r.message.Conn.Peer().Namespace
	return slices.DeleteFunc(r.core.Wiphys(), func(w cfg80211.WiphyInfo) bool { return w.Namespace != ns })
}

func (r *request) findInterface() (err error) {
	if !r.namesInterface() {
		return unix.EINVAL
	}
	index, id := r.U32(unix.NL80211_ATTR_IFINDEX), cfg80211.WdevID(r.U64(unix.NL80211_ATTR_WDEV))
	for _, i := range r.interfaces() {
		if uint32(i.Index) == index || i.ID == id {
			r.iface = i
			r.control, err = r.core.Control(i.ID)
			if err != nil {
				return err
			}
			return r.useWiphy(i.Wiphy)
		}
	}
	return unix.ENODEV
}

func (r *request) findWiphy() error {
	named, index := r.Has(unix.NL80211_ATTR_WIPHY), cfg80211.WiphyIndex(r.U32(unix.NL80211_ATTR_WIPHY))
	if named && !r.namesInterface() {
		return r.useWiphy(index)
	}
	err := r.findInterface()
	if err == nil && named && r.wiphy.Index != index {
		return unix.EINVAL
	}
	return err
}

func (r *request) useWiphy(index cfg80211.WiphyIndex) error {
	for _, w := range r.wiphys() {
		if w.Index == index {
			r.wiphy = w
			return nil
		}
	}
	return unix.ENODEV
}

// hasAll reports whether none of the attributes is missing.
func (r *request) hasAll(attrs ...uint16) bool {
	return !slices.ContainsFunc(attrs, func(attr uint16) bool { return !r.Has(attr) })
}

// caller identifies the socket that the request came from.
func (r *request) caller() cfg80211.Owner { return cfg80211.Owner(r.message.Conn.ID()) }

// owner is the caller if what the request makes is to end with its socket, or else nobody.
func (r *request) owner() cfg80211.Owner {
	if r.Has(unix.NL80211_ATTR_SOCKET_OWNER) {
		return r.caller()
	}
	return 0
}

func (r *request) reply(command uint8, b *nlattr.Builder) { r.message.Reply(command, b.List()) }

func invalid(why string) error { return &netlink.Error{Errno: unix.EINVAL, Message: why} }

func unsupported(what string) error { return &netlink.Error{Errno: unix.EOPNOTSUPP, Message: what} }
