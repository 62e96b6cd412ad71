package wificond

import (
	"slices"

	aidl "github.com/wifistack/wifistack/binder/aidl/wificond"
	"github.com/wifistack/wifistack/internal/nlclient"
)

func (s *server) GetDeviceWiphyCapabilities(name string) (*aidl.DeviceWiphyCapabilities, error) {
	if err := s.enforceSystem(); err != nil {
		return nil, err
	}
	all, err := nlclient.Interfaces(s.netlink)
	at := slices.IndexFunc(all, func(i nlclient.Interface) bool { return i.Name == name })
	if at < 0 {
		return nil, err
	}
	wiphy, err := all[at].Radio()
	if err != nil {
		return nil, err
	}
	a := wiphy.Abilities
	return &aidl.DeviceWiphyCapabilities{
		HT: a.HT, VHT: a.VHT, HE: a.HE, Width160: a.Width160, Width80Plus: a.Width80Plus,
		TxStreams: int32(a.TxStreams), RxStreams: int32(a.RxStreams),
	}, nil
}
