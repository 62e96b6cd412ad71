package cfg80211

import (
	"time"

	"github.com/wifistack/wifistack/internal/linux"
)

// AdmissionOps is for a station's driver that keeps to WMM's admission control.
type AdmissionOps interface {
	// AddStream is EBUSY if the stream's access category has one already.
	AddStream(iface *Interface, stream Stream) error
	// DelStream is ENOENT for an unknown stream.
	DelStream(iface *Interface, id uint8) error
}

// Stream is a traffic stream that the access point has admitted. User space negotiates it.
type Stream struct {
	ID       uint8 // the TSID
	Priority uint8 // the traffic class, 0 to 7
	// Admitted is the airtime that it may take in each second. It is 0 for a stream that the station only receives.
	Admitted time.Duration
}

// AddStream lets a station use an access category for which its access point demands admission.
func (c control) AddStream(stream Stream) error {
	const ids, priorities = 8, 8 // higher ids are for IEEE 802.11's streams, which WMM has not
	i := c.i
	switch err := i.need(Station); {
	case !i.wiphy.desc.Features.Has(FeatureAdmission):
		return linux.EOPNOTSUPP
	case stream.ID >= ids, stream.Priority >= priorities:
		return linux.EINVAL
	case err != nil:
		return err
	case i.current == nil:
		return linux.ENOTCONN
	}
	return i.wiphy.ops.(AdmissionOps).AddStream(i, stream)
}

// DelStream ends a stream.
func (c control) DelStream(id uint8) error {
	i := c.i
	switch {
	case !i.wiphy.desc.Features.Has(FeatureAdmission):
		return linux.EOPNOTSUPP
	case i.current == nil:
		return linux.ENOENT
	}
	return i.wiphy.ops.(AdmissionOps).DelStream(i, id)
}
