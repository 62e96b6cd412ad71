package supplicant

import (
	"slices"

	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/supplicant"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/supplicant/config"
)

// staIface is ISupplicantStaIface, after sta_iface.cpp, and the station's second [frontEnd].
type staIface struct {
	service   *service
	station   *station
	object    binder.Binder
	callbacks []*callback
	closed    bool
}

// enter refuses a call to an interface that has been removed.
func (i *staIface) enter(verb string) error {
	err := i.service.enter(verb)
	if err == nil && i.closed {
		return aidl.FailureIfaceInvalid.Errorf("%s has been removed: add it again", i.station.name)
	}
	return err
}

// enterUp also refuses one that needs the radio, while the interface is down.
func (i *staIface) enterUp(verb string) error {
	err := i.enter(verb)
	if err == nil && i.station.state == stateInterfaceDisabled {
		return aidl.FailureIfaceDisabled.Errorf("%s is down", i.station.name)
	}
	return err
}

// driverFailure gives the kernel's refusal a status.
func driverFailure(err error) error {
	if err != nil {
		return aidl.FailureUnknown.Errorf("the driver refused: %v", err)
	}
	return nil
}

func (i *staIface) AddNetwork() (binder.Binder, error) {
	err := i.enter("ADD_NETWORK")
	if err != nil {
		return nil, err
	}
	n := i.station.addNetwork()
	return aidl.NewStaNetworkStub(i.service.ipc, &staNetwork{iface: i, station: i.station, network: n}), nil
}

func (i *staIface) ListNetworks() (ids []aidl.NetworkID, err error) {
	err = i.enter("LIST_NETWORKS")
	if err != nil {
		return nil, err
	}
	for _, n := range i.station.config.Networks {
		ids = append(ids, aidl.NetworkID(n.ID()))
	}
	return ids, nil
}

func (i *staIface) RemoveNetwork(id aidl.NetworkID) error {
	err := i.enter("REMOVE_NETWORK")
	if err != nil {
		return err
	}
	n := i.station.config.Network(config.NetworkID(id))
	if n == nil {
		return aidl.FailureNetworkUnknown.Errorf("no network has the id %d: see listNetworks", id)
	}
	i.station.removeNetwork(n)
	return nil
}

func (i *staIface) Disconnect() error {
	err := i.enterUp("DISCONNECT")
	if err == nil {
		i.station.disconnect()
	}
	return err
}

func (i *staIface) Reassociate() error {
	err := i.enterUp("REASSOCIATE")
	if err == nil {
		i.station.requestConnection()
	}
	return err
}

func (i *staIface) EnableAutoReconnect(enable bool) error {
	err := i.enter("STA_AUTOCONNECT")
	if err == nil {
		i.station.autoReconnect = enable
	}
	return err
}

func (i *staIface) SetPowerSave(enable bool) error {
	err := i.enterUp("SET")
	if err != nil {
		return err
	}
	return driverFailure(i.station.device.SetPowerSave(enable))
}

func (i *staIface) SetCountryCode(code dot11.Country) error {
	err := i.enter("DRIVER")
	if err != nil {
		return err
	}
	if len(code) != 2 {
		return aidl.FailureUnknown.Errorf("a country's code has two letters, such as US")
	}
	return driverFailure(i.station.device.SetCountry(code))
}

func (i *staIface) GetMACAddress() (dot11.MAC, error) {
	err := i.enter("DRIVER")
	if err != nil {
		return dot11.MAC{}, err
	}
	return i.station.device.Addr(), nil
}

func (i *staIface) GetKeyMgmtCapabilities() (aidl.KeyMgmtMask, error) {
	mask := aidl.KeyMgmtNone
	for _, name := range suiteNames {
		if i.station.radio.supports(rsn.SuiteOf(name.akm)) {
			mask |= name.mask
		}
	}
	return mask, i.enter("GET_CAPABILITY")
}

func (i *staIface) GetSignalPollResults() ([]aidl.SignalPollResult, error) {
	err := i.enter("SIGNAL_POLL")
	if err != nil {
		return nil, err
	}
	stats, linked := i.station.linkStats()
	if !linked {
		return nil, nil
	}
	return []aidl.SignalPollResult{{
		RSSI: stats.Signal, TxRate: int32(stats.TxRate / 1000), RxRate: int32(stats.RxRate / 1000),
		Frequency: i.station.link.Freq,
	}}, nil
}

func (i *staIface) GetConnectionCapabilities() (aidl.ConnectionCapabilities, error) {
	s, c := i.station, aidl.ConnectionCapabilities{TxStreams: 1, RxStreams: 1}
	err := i.enter("STATUS")
	if err != nil || s.state < stateAssociated {
		return c, err
	}
	c.Width = s.linkChannel().Width
	c.TxStreams = int32(s.streams())
	c.RxStreams = c.TxStreams
	switch op := s.link.operation; {
	case op.HE:
		c.Technology = aidl.TechnologyHE
	case op.VHT:
		c.Technology = aidl.TechnologyVHT
	case op.HT:
		c.Technology = aidl.TechnologyHT
	default:
		c.Technology, c.LegacyMode = aidl.TechnologyLegacy, legacyMode(s.link.bss)
	}
	return c, nil
}

func legacyMode(b *bss) aidl.LegacyMode {
	// Rates count half megabits, and the top bit marks a basic one. 802.11g always has 6 Mbit/s.
	const sixMbps, basic = 12, 0x80
	switch {
	case b.Freq.Band() != dot11.Band2GHz:
		return aidl.LegacyA
	case slices.ContainsFunc(b.elements().Rates(), func(r frame.Rate) bool { return r&^basic == sixMbps }):
		return aidl.LegacyG
	}
	return aidl.LegacyB
}
