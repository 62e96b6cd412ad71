package mac80211

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// These operations belong to one mode. cfg80211 calls them only on an interface of that type.

func (v *vif) managed() *managed { return v.mode.(*managed) }

func (v *vif) ap() *accessPoint { return v.mode.(*accessPoint) }

func (v *vif) Authenticate(r *cfg80211.AuthRequest) error    { return v.managed().authenticate(r) }
func (v *vif) Associate(r *cfg80211.AssocRequest) error      { return v.managed().associate(r) }
func (v *vif) Deauthenticate(r *cfg80211.LeaveRequest) error { return v.managed().deauthenticate(r) }
func (v *vif) Disassociate(r *cfg80211.LeaveRequest) error   { return v.managed().disassociate(r) }

func (v *vif) SetPowerSave(enabled bool) error {
	v.powerSave = enabled
	v.managed().powerSaveChanged()
	return nil
}

func (v *vif) StartAP(settings *cfg80211.APSettings) error { return v.ap().start(settings) }
func (v *vif) ChangeBeacon(beacon cfg80211.Beacon) error   { return v.ap().changeBeacon(beacon) }
func (v *vif) ChangeBSS(params cfg80211.BSSParams) error   { return v.ap().changeBSS(params) }
func (v *vif) StopAP()                                     { v.ap().stop() }

func (v *vif) ProbeClient(addr dot11.MAC, cookie cfg80211.Cookie) error {
	return v.ap().probeClient(addr, cookie)
}

func (v *vif) SetMonitorChannel(channel cfg80211.ChannelDef) error {
	v.mode.(*monitor).tune(channel)
	return nil
}

func (l *local) SwitchChannel(iface *cfg80211.Interface, request *cfg80211.ChannelSwitch) error {
	return l.find(iface.ID()).mode.(switchAnnouncer).announceSwitch(request)
}

func (l *local) AddStream(iface *cfg80211.Interface, stream cfg80211.Stream) error {
	return l.find(iface.ID()).managed().link.admission.add(stream)
}

func (l *local) DelStream(iface *cfg80211.Interface, id uint8) error {
	return l.find(iface.ID()).managed().link.admission.remove(id)
}

// These are for any mode.

func (l *local) VendorCommand(iface *cfg80211.Interface, id cfg80211.VendorID, data []byte) ([]byte, error) {
	maker, ok := l.hw.(cfg80211.VendorOps)
	if !ok {
		return nil, linux.EOPNOTSUPP
	}
	return maker.VendorCommand(iface, id, data)
}

func (l *local) SetWiphyParams(params cfg80211.WiphyParams) { l.params = params }

func (l *local) SetTxSettings(iface *cfg80211.Interface, settings cfg80211.TxSettings) error {
	v := l.find(iface.ID())
	if v.channel.Freq != 0 && v.basicRates(v.channel.Freq)&legacyMask(settings.Rates, v.channel.Freq) == 0 {
		return linux.EINVAL // nothing would be left to send management frames with
	}
	announce := settings.FourAddress && !v.settings.FourAddress
	v.settings = settings
	v.refreshRates()
	if announce && iface.Type().Role() == cfg80211.Station {
		v.managed().announceFourAddress()
	}
	return nil
}

func (l *local) WatchGroupFrames(iface *cfg80211.Interface, wanted bool) {
	if v := l.find(iface.ID()); v.groupFrames != wanted {
		v.groupFrames = wanted
		l.configure()
	}
}
