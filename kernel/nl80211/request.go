package nl80211

import (
	"slices"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/netlink"
)

// request is a message whose attributes have passed the policy, with what its
// operation's flags asked to have looked up.
type request struct {
	attrs
	*family
	message *netlink.Request

	wiphy   cfg80211.WiphyInfo     // with needWiphy or needInterface
	iface   cfg80211.InterfaceInfo // with needInterface
	control cfg80211.Control       // likewise
}

// serve runs a command's handler after the checks of nl80211_pre_doit.
func (f *family) serve(message *netlink.Request) error {
	o := opFor[message.Command]
	handle, flags := o.do, o.flags
	if message.Dump {
		handle, flags = o.dump, flags.forDump()
	}
	r := &request{attrs: attrs{message.Attrs, policy()}, family: f, message: message}
	var err error
	switch {
	case flags&needInterface != 0:
		err = r.findInterface()
	case flags&needWiphy != 0:
		err = r.findWiphy()
	case flags&eitherName != 0:
		err = r.findInterface()
		if err != nil && r.Has(linux.NL80211_ATTR_WIPHY) {
			err = r.useWiphy(cfg80211.WiphyIndex(r.U32(linux.NL80211_ATTR_WIPHY)))
		}
	}
	switch {
	case err != nil:
		return err
	case flags&needNetdev == needNetdev && r.iface.Index == 0:
		return linux.EINVAL
	case flags&needUp != 0 && !r.iface.Up:
		return linux.ENETDOWN
	}
	if err := r.checkRefused(); err != nil {
		return err
	}
	return handle(r)
}

func (r *request) namesInterface() bool {
	return r.Has(linux.NL80211_ATTR_IFINDEX) || r.Has(linux.NL80211_ATTR_WDEV)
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
		return linux.EINVAL
	}
	index, id := r.U32(linux.NL80211_ATTR_IFINDEX), cfg80211.WdevID(r.U64(linux.NL80211_ATTR_WDEV))
	all, ns := r.core.Interfaces(), r.message.Conn.Peer().Namespace
	for n := range all {
		if i := &all[n]; i.Namespace == ns && (index != 0 && uint32(i.Index) == index || i.ID == id) {
			r.iface = *i
			r.control, err = r.core.Control(i.ID)
			if err != nil {
				return err
			}
			return r.useWiphy(i.Wiphy)
		}
	}
	return linux.ENODEV
}

func (r *request) findWiphy() error {
	named, index := r.Has(linux.NL80211_ATTR_WIPHY), cfg80211.WiphyIndex(r.U32(linux.NL80211_ATTR_WIPHY))
	if named && !r.namesInterface() {
		return r.useWiphy(index)
	}
	err := r.findInterface()
	if err == nil && named && r.wiphy.Index != index {
		return linux.EINVAL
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
	return linux.ENODEV
}

// caller identifies the socket that the request came from.
func (r *request) caller() cfg80211.Owner { return cfg80211.Owner(r.message.Conn.ID()) }

// owner is the caller if what the request makes is to end with its socket, or else nobody.
func (r *request) owner() cfg80211.Owner {
	if r.Has(linux.NL80211_ATTR_SOCKET_OWNER) {
		return r.caller()
	}
	return 0
}

func (r *request) reply(command uint8, b *nlattr.Builder) { r.message.Reply(command, b.List()) }

func invalid(why string) error { return &netlink.Error{Errno: linux.EINVAL, Message: why} }

// unsupported refuses what Linux can do, and so is logged. Where Linux refuses too, a bare EOPNOTSUPP says so.
func unsupported(what string) error { return &netlink.Error{Errno: linux.EOPNOTSUPP, Message: what} }

// with runs do on a layer, a [Core] or one of its controls, that has the further methods T.
func with[T any](layer any, do func(T) error) error {
	extended, ok := layer.(T)
	if !ok {
		return unsupported("the layer below has no such operation")
	}
	return do(extended)
}

// replyCookie answers with the number that later events about the request will carry.
func (r *request) replyCookie(command uint8, cookie cfg80211.Cookie) {
	r.reply(command, nlattr.New().U64(linux.NL80211_ATTR_COOKIE, uint64(cookie)))
}
