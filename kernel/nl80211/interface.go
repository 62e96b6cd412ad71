package nl80211

import (
	"errors"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// describeInterface is nl80211_send_iface.
func (f *family) describeInterface(i cfg80211.InterfaceInfo) *nlattr.Builder {
	b := nlattr.New()
	if i.Index != 0 {
		b.U32(linux.NL80211_ATTR_IFINDEX, uint32(i.Index)).Text(linux.NL80211_ATTR_IFNAME, i.Name)
	}
	b.U32(linux.NL80211_ATTR_WIPHY, uint32(i.Wiphy)).U32(linux.NL80211_ATTR_IFTYPE, uint32(i.Type)).
		U64(linux.NL80211_ATTR_WDEV, uint64(i.ID)).MAC(linux.NL80211_ATTR_MAC, i.Addr).
		U32(linux.NL80211_ATTR_GENERATION, f.generation).U8(linux.NL80211_ATTR_4ADDR, uint8(bitIf(i.FourAddress, 1)))
	if i.Channel.Freq != 0 {
		putChannel(b, i.Channel)
	}
	b.U32(linux.NL80211_ATTR_WIPHY_TX_POWER_LEVEL, mBm(i.TxPower))
	return b.Optional(linux.NL80211_ATTR_SSID, []byte(i.SSID))
}

func getInterface(r *request) error {
	r.reply(linux.NL80211_CMD_NEW_INTERFACE, r.describeInterface(r.iface))
	return nil
}

func dumpInterfaces(r *request) error {
	filtered, wiphy := r.Has(linux.NL80211_ATTR_WIPHY), cfg80211.WiphyIndex(r.U32(linux.NL80211_ATTR_WIPHY))
	if r.Has(linux.NL80211_ATTR_IFINDEX) { // as in Linux, it stands for its radio
		if err := r.findInterface(); err != nil {
			return err
		}
		filtered, wiphy = true, r.wiphy.Index
	}
	for _, i := range r.interfaces() {
		if !filtered || i.Wiphy == wiphy {
			r.reply(linux.NL80211_CMD_NEW_INTERFACE, r.describeInterface(i))
		}
	}
	return nil
}

// role reads the type that an interface is to have, and checks the options that go with it.
func (r *request) role(current cfg80211.IfType) (cfg80211.IfType, error) {
	if r.Has(linux.NL80211_ATTR_IFTYPE) {
		current = cfg80211.IfType(r.U32(linux.NL80211_ATTR_IFTYPE))
	}
	switch err := r.checkMonitorFlags(current); {
	case err != nil:
		return 0, err
	case !slices.Contains(r.wiphy.IfTypes, current):
		return 0, linux.EOPNOTSUPP
	case r.U8(linux.NL80211_ATTR_4ADDR) != 0 && current != cfg80211.Station && current != cfg80211.APVLAN:
		return 0, linux.EOPNOTSUPP
	}
	return current, nil
}

type monitorControl interface {
	SetMonitorFlags(flags cfg80211.MonitorFlags) error
}

// setMonitorFlags carries out that part of a request, if it has one.
func (r *request) setMonitorFlags(control cfg80211.Control) error {
	list := r.Nested(linux.NL80211_ATTR_MNTR_FLAGS)
	flags := cfg80211.MonitorFlags{
		Cooked: list.Has(linux.NL80211_MNTR_FLAG_COOK_FRAMES), Active: list.Has(linux.NL80211_MNTR_FLAG_ACTIVE),
	}
	_, hasKinds := control.(monitorControl)
	if !r.Has(linux.NL80211_ATTR_MNTR_FLAGS) || !hasKinds && flags == (cfg80211.MonitorFlags{}) {
		return nil
	}
	return with(control, func(c monitorControl) error { return c.SetMonitorFlags(flags) })
}

// setOptions gives an interface what a request asks for beside its type.
func (r *request) setOptions(control cfg80211.Control) error {
	if err := r.setMonitorFlags(control); err != nil {
		return err
	}
	return r.setFourAddress(control)
}

// setFourAddress carries out that part of a request, if it has one.
func (r *request) setFourAddress(control cfg80211.Control) error {
	enabled := r.setting(linux.NL80211_ATTR_4ADDR)
	if enabled == nil || *enabled == control.Info().FourAddress {
		return nil
	}
	return with(control, func(c trafficControl) error { return c.SetFourAddress(*enabled) })
}

func setInterface(r *request) error {
	kind, err := r.role(r.iface.Type)
	switch {
	case r.U32(linux.NL80211_ATTR_IFTYPE) == linux.NL80211_IFTYPE_P2P_DEVICE: // a netdev cannot become one without
		return linux.EOPNOTSUPP
	case err != nil:
		return err
	case r.iface.Type == cfg80211.APVLAN && r.Has(linux.NL80211_ATTR_4ADDR): // a VLAN stays as it was made
		return linux.EOPNOTSUPP
	}
	if err := r.setMeshID(r.control, kind); err != nil {
		return err
	}
	if err := r.control.SetType(kind); err != nil {
		return err
	}
	return r.setOptions(r.control)
}

func newInterface(r *request) error {
	switch {
	case !r.Has(linux.NL80211_ATTR_IFNAME):
		return linux.EINVAL
	case r.Has(linux.NL80211_ATTR_MAC) && r.MAC(linux.NL80211_ATTR_MAC).IsZero():
		return linux.EADDRNOTAVAIL
	}
	kind, err := r.role(linux.NL80211_IFTYPE_UNSPECIFIED)
	if err != nil {
		return err
	}
	info, err := r.core.AddInterface(r.wiphy.Index, cfg80211.InterfaceParams{
		Name: r.Text(linux.NL80211_ATTR_IFNAME), Type: kind, Addr: r.MAC(linux.NL80211_ATTR_MAC), Owner: r.owner(),
	})
	if err != nil {
		return err
	}
	control, err := r.core.Control(info.ID)
	if err != nil {
		return err
	}
	if err := r.setOptions(control); err != nil {
		return errors.Join(err, control.Remove())
	}
	if kind == cfg80211.MeshPoint {
		_ = r.setMeshID(control, kind) // a new interface is down, so it cannot fail
	}
	r.reply(linux.NL80211_CMD_NEW_INTERFACE, r.describeInterface(control.Info()))
	return nil
}

type bareControl interface{ SetRunning(running bool) error }

func startP2PDevice(r *request) error {
	return with(r.control, func(c bareControl) error { return c.SetRunning(true) })
}

func stopP2PDevice(r *request) error {
	return with(r.control, func(c bareControl) error { return c.SetRunning(false) })
}

func delInterface(r *request) error { return r.control.Remove() }

func setChannel(r *request) error {
	// A station takes its access point's.
	if r.iface.Type.Role() != cfg80211.AP && r.iface.Type != cfg80211.Monitor && r.iface.Type != cfg80211.MeshPoint {
		return linux.EOPNOTSUPP
	}
	return r.tuneWiphy()
}

func getPowerSave(r *request) error {
	state := bitIf(r.iface.PowerSave, linux.NL80211_PS_ENABLED)
	r.reply(linux.NL80211_CMD_GET_POWER_SAVE, nlattr.New().U32(linux.NL80211_ATTR_PS_STATE, state))
	return nil
}

func setPowerSave(r *request) error {
	state := r.U32(linux.NL80211_ATTR_PS_STATE)
	if !r.Has(linux.NL80211_ATTR_PS_STATE) {
		return linux.EINVAL
	}
	return r.control.SetPowerSave(state == linux.NL80211_PS_ENABLED)
}

type cqmControl interface {
	SetCQMList(thresholds []dot11.DBm, hysteresis dot11.DBm) error
}

func setCQM(r *request) error {
	cqm := r.Nested(linux.NL80211_ATTR_CQM)
	list, hysteresis := cqm.Bytes(linux.NL80211_ATTR_CQM_RSSI_THOLD), signed(cqm.U32(linux.NL80211_ATTR_CQM_RSSI_HYST))
	var thresholds []dot11.DBm
	for _, level := range nlattr.Values[uint32](list) {
		thresholds = append(thresholds, signed(level))
	}
	switch {
	case !cqm.hasAll(linux.NL80211_ATTR_CQM_RSSI_THOLD, linux.NL80211_ATTR_CQM_RSSI_HYST):
		return checkErrorRate(cqm)
	case len(list)%4 != 0:
		return linux.EINVAL
	case len(thresholds) > 1:
		return with(r.control, func(c cqmControl) error { return c.SetCQMList(thresholds, hysteresis) })
	}
	return r.control.SetCQM(append(thresholds, 0)[0], hysteresis) // none is "off"
}

func signed(level uint32) dot11.DBm { return dot11.DBm(int32(level)) }

// milliseconds rounds up, so that a channel with one quiet neighbour is still busier than an empty one.
func milliseconds(d time.Duration) uint64 { return uint64((d + time.Millisecond - 1).Milliseconds()) }

func dumpSurvey(r *request) error {
	for _, s := range r.control.Survey() {
		b := nlattr.New().U32(linux.NL80211_ATTR_IFINDEX, uint32(r.iface.Index))
		r.reply(linux.NL80211_CMD_NEW_SURVEY_RESULTS, b.Nest(linux.NL80211_ATTR_SURVEY_INFO, func() {
			b.U32(linux.NL80211_SURVEY_INFO_FREQUENCY, uint32(s.Freq)).
				U8(linux.NL80211_SURVEY_INFO_NOISE, uint8(s.Noise)).
				Flag(linux.NL80211_SURVEY_INFO_IN_USE, s.InUse)
			if s.Active > 0 {
				b.U64(linux.NL80211_SURVEY_INFO_TIME, milliseconds(s.Active)).
					U64(linux.NL80211_SURVEY_INFO_TIME_BUSY, milliseconds(s.Receiving+s.Transmitting)).
					U64(linux.NL80211_SURVEY_INFO_TIME_RX, milliseconds(s.Receiving)).
					U64(linux.NL80211_SURVEY_INFO_TIME_TX, uint64(s.Transmitting.Milliseconds()))
			}
		}))
	}
	return nil
}
