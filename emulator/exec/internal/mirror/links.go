//go:build linux && !portable

package mirror

import (
	"errors"
	"fmt"
	"unsafe"

	"github.com/jsimonetti/rtnetlink/v2"
	"github.com/jsimonetti/rtnetlink/v2/driver"
	"github.com/mdlayher/netlink"
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/kernel/netdev"
)

const (
	loopbackIndex = 1
	ethernetMTU   = 1500
	// rawMTU lets any 802.11 frame through, with its radiotap header.
	rawMTU = 16 << 10
)

// addVeth makes a pair with one end here, named by name and (unless zero) index, and the other in far.
func (n *netns) addVeth(name string, index netdev.Index, addr dot11.MAC, far *netns, farIndex netdev.Index) (netdev.Index, error) {
	// The request goes to far, since Linux gives the peer its index only if the first end has one.
	peer := &rtnetlink.LinkMessage{
		Index:      uint32(index),
		Attributes: &rtnetlink.LinkAttributes{Name: name, Address: addr[:], NetNS: rtnetlink.NetNSForFD(uint32(n.file.Fd()))},
	}
	err := far.rtnl.Link.New(&rtnetlink.LinkMessage{
		Index: uint32(farIndex),
		Attributes: &rtnetlink.LinkAttributes{
			Name: fmt.Sprint("air", farIndex), MTU: rawMTU,
			Info: &rtnetlink.LinkInfo{Kind: "veth", Data: &driver.Veth{PeerInfo: peer}},
		},
	})
	if errors.Is(err, unix.EOPNOTSUPP) {
		return 0, fmt.Errorf("this kernel has no veth interfaces (try sudo modprobe veth): %w", err)
	} else if err != nil {
		return 0, err
	}
	link, err := far.rtnl.Link.Get(uint32(farIndex))
	if err != nil {
		return 0, err
	}
	return netdev.Index(link.Attributes.Type), nil // the library's name for IFLA_LINK
}

func (n *netns) setFlag(index netdev.Index, flag uint32, on bool) error {
	request := &rtnetlink.LinkMessage{Index: uint32(index), Change: flag}
	if on {
		request.Flags = flag
	}
	return n.rtnl.Link.Set(request)
}

func (n *netns) setAttributes(index netdev.Index, attributes rtnetlink.LinkAttributes) error {
	return n.rtnl.Link.Set(&rtnetlink.LinkMessage{Index: uint32(index), Attributes: &attributes})
}

// setSilent keeps the host's own protocols from speaking on an interface, or lets them again.
func (n *netns) setSilent(index netdev.Index, silent bool) error {
	if err := n.setFlag(index, unix.IFF_NOARP, silent); err != nil {
		return err
	}
	_, err := n.rtnl.Execute(&addrGenRequest{rtnetlink.LinkMessage{Index: uint32(index)}, silent},
		unix.RTM_NEWLINK, netlink.Request|netlink.Acknowledge)
	if errors.Is(err, unix.EAFNOSUPPORT) { // no IPv6 on the host
		return nil
	}
	return err
}

// addrGenRequest sets whether IPv6 gives an interface a link-local address.
type addrGenRequest struct {
	rtnetlink.LinkMessage
	none bool
}

func (r *addrGenRequest) MarshalBinary() ([]byte, error) {
	const modeEUI64, modeNone = 0, 1
	mode := uint8(modeEUI64)
	if r.none {
		mode = modeNone
	}
	encoder := netlink.NewAttributeEncoder()
	encoder.Nested(unix.IFLA_AF_SPEC, func(families *netlink.AttributeEncoder) error {
		families.Nested(unix.AF_INET6, func(settings *netlink.AttributeEncoder) error {
			settings.Uint8(unix.IFLA_INET6_ADDR_GEN_MODE, mode)
			return nil
		})
		return nil
	})
	header, headerErr := r.LinkMessage.MarshalBinary()
	attributes, err := encoder.Encode()
	return append(header, attributes...), errors.Join(headerErr, err)
}

// disableOffload has the host finish checksums and cut TCP into segments before
// a frame reaches us. A veth would leave both to hardware that is not there.
func (n *netns) disableOffload(name string) error {
	fd, err := n.socket(unix.AF_INET, unix.SOCK_DGRAM, nil)
	if err != nil {
		return err
	}
	defer unix.Close(fd)
	type ethtoolValue struct{ command, value uint32 }
	request := struct {
		name [unix.IFNAMSIZ]byte
		data *ethtoolValue
		_    [16]byte // the rest of struct ifreq
	}{data: &ethtoolValue{command: unix.ETHTOOL_STXCSUM, value: 0}}
	copy(request.name[:], name)
	if _, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(fd), unix.SIOCETHTOOL, uintptr(unsafe.Pointer(&request))); errno != 0 {
		return fmt.Errorf("ethtool: %w", errno)
	}
	return nil
}
