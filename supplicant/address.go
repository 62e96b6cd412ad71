package supplicant

import (
	"errors"
	"io"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/supplicant/config"
)

// addressStyle is a value of mac_addr or preassoc_mac_addr.
type addressStyle int

const (
	permanentAddress addressStyle = iota
	randomAddress
	randomWithPrefix // the first three bytes, which name the maker, stay
)

var errFixedAddress = errors.New("the driver cannot change the interface's address")

// address is what the station knows of the last random address that it took.
type address struct {
	random    dot11.MAC
	style     addressStyle
	taken     time.Duration
	permanent dot11.MAC       // the one that it replaced
	network   *config.Network // the last one joined
	known     dot11.MAC       // the interface's, when it last came up or the station changed it
}

// styleInUse asks the device, because a reloaded driver starts with the permanent address again.
func (s *station) styleInUse() addressStyle {
	if s.device.Addr() == s.address.random {
		return s.address.style
	}
	return permanentAddress
}

func (s *station) permanentAddr() dot11.MAC {
	if s.styleInUse() == permanentAddress {
		return s.device.Addr()
	}
	return s.address.permanent
}

// styleOf makes the permanent address of a value that the user has been told has no effect.
func (s *station) styleOf(value int) addressStyle {
	_, canChange := s.device.(AddressChanger)
	if style := addressStyle(value); canChange && (style == randomAddress || style == randomWithPrefix) {
		return style
	}
	return permanentAddress
}

// styleFor is a network's mac_addr, or else the global one.
func (s *station) styleFor(n *config.Network) addressStyle {
	if value := n.Int("mac_addr"); value >= 0 {
		return s.styleOf(value)
	}
	return s.styleOf(s.config.Int("mac_addr"))
}

// addressSuits reports whether the address in use is of that style and, if random, still young.
func (s *station) addressSuits(style addressStyle) bool {
	lifetime := time.Duration(s.config.Int("rand_addr_lifetime")) * time.Second
	return style == s.styleInUse() && (style == permanentAddress || s.proc.Now()-s.address.taken <= lifetime)
}

// takeScanAddress follows wpas_update_random_addr_disassoc.
func (s *station) takeScanAddress() error {
	style := s.styleOf(s.config.Int("preassoc_mac_addr"))
	if s.link != nil || style == permanentAddress || s.addressSuits(style) {
		return nil
	}
	return s.changeAddress(style)
}

// takeNetworkAddress is for a station without a link. Coming back to the last
// network, it keeps an old random address, and with that its lease.
func (s *station) takeNetworkAddress(n *config.Network) error {
	style := s.styleFor(n)
	back := n == s.address.network && style == s.styleInUse()
	if !back && !s.addressSuits(style) {
		err := s.changeAddress(style)
		if err != nil {
			return err
		}
	}
	s.address.network = n
	return nil
}

// restoreAddress follows wpas_restore_permanent_mac_addr.
func (s *station) restoreAddress() {
	if s.styleInUse() != permanentAddress {
		s.logFailure("restore the permanent address", s.changeAddress(permanentAddress))
	}
}

// changeAddress follows wpas_update_random_addr.
func (s *station) changeAddress(style addressStyle) error {
	changer, ok := s.device.(AddressChanger)
	if !ok {
		return errFixedAddress
	}
	permanent := s.permanentAddr()
	addr, err := makeAddress(style, permanent, s.proc.Entropy())
	if err != nil {
		return err
	}
	s.proc.Trace(pointAddress, "%s in place of %s", addr, s.device.Addr())
	err = changer.SetAddr(addr)
	if err != nil {
		return err
	}
	s.address = address{random: addr, style: style, taken: s.proc.Now(), permanent: permanent, known: addr}
	s.log.Info(s.name + ": Using MAC address " + addr.String())
	s.dropAllSecrets() // access points know the cached keys by the old address
	s.restartPNO()
	return nil
}

// noticeAddress follows wpa_supplicant_update_mac_addr: another program may have changed the address
// while the interface was down.
func (s *station) noticeAddress() {
	if addr := s.device.Addr(); addr != s.address.known {
		s.address.known = addr
		s.dropAllSecrets()
	}
}

func makeAddress(style addressStyle, permanent dot11.MAC, random io.Reader) (dot11.MAC, error) {
	const groupBit, localBit, prefixLen = 0x01, 0x02, 3
	addr := permanent
	fresh := addr[:]
	switch style {
	case permanentAddress:
		return permanent, nil
	case randomWithPrefix:
		fresh = addr[prefixLen:]
	case randomAddress:
	}
	_, err := io.ReadFull(random, fresh)
	addr[0] = addr[0]&^groupBit | localBit
	return addr, err
}
