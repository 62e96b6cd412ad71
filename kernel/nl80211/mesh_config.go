package nl80211

import (
	"math"
	"time"

	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/netlink"
)

var meshConfigPolicy = netlink.Policy{
	linux.NL80211_MESHCONF_RETRY_TIMEOUT:              meshRange(u16, 1, 255),
	linux.NL80211_MESHCONF_CONFIRM_TIMEOUT:            meshRange(u16, 1, 255),
	linux.NL80211_MESHCONF_HOLDING_TIMEOUT:            meshRange(u16, 1, 255),
	linux.NL80211_MESHCONF_MAX_PEER_LINKS:             meshRange(u16, 0, 255),
	linux.NL80211_MESHCONF_MAX_RETRIES:                meshRange(u8, 0, 16),
	linux.NL80211_MESHCONF_TTL:                        meshRange(u8, 1, 255),
	linux.NL80211_MESHCONF_ELEMENT_TTL:                meshRange(u8, 1, 255),
	linux.NL80211_MESHCONF_AUTO_OPEN_PLINKS:           meshRange(u8, 0, 1),
	linux.NL80211_MESHCONF_SYNC_OFFSET_MAX_NEIGHBOR:   meshRange(u32, 1, 255),
	linux.NL80211_MESHCONF_HWMP_MAX_PREQ_RETRIES:      u8,
	linux.NL80211_MESHCONF_PATH_REFRESH_TIME:          u32,
	linux.NL80211_MESHCONF_MIN_DISCOVERY_TIMEOUT:      meshRange(u16, 1, math.MaxUint16),
	linux.NL80211_MESHCONF_HWMP_ACTIVE_PATH_TIMEOUT:   u32,
	linux.NL80211_MESHCONF_HWMP_PREQ_MIN_INTERVAL:     meshRange(u16, 1, math.MaxUint16),
	linux.NL80211_MESHCONF_HWMP_PERR_MIN_INTERVAL:     meshRange(u16, 1, math.MaxUint16),
	linux.NL80211_MESHCONF_HWMP_NET_DIAM_TRVS_TIME:    meshRange(u16, 1, math.MaxUint16),
	linux.NL80211_MESHCONF_HWMP_ROOTMODE:              meshRange(u8, 0, 4),
	linux.NL80211_MESHCONF_HWMP_RANN_INTERVAL:         meshRange(u16, 1, math.MaxUint16),
	linux.NL80211_MESHCONF_GATE_ANNOUNCEMENTS:         meshRange(u8, 0, 1),
	linux.NL80211_MESHCONF_FORWARDING:                 meshRange(u8, 0, 1),
	linux.NL80211_MESHCONF_RSSI_THRESHOLD:             u32,
	linux.NL80211_MESHCONF_HT_OPMODE:                  u16,
	linux.NL80211_MESHCONF_HWMP_PATH_TO_ROOT_TIMEOUT:  u32,
	linux.NL80211_MESHCONF_HWMP_ROOT_INTERVAL:         meshRange(u16, 1, math.MaxUint16),
	linux.NL80211_MESHCONF_HWMP_CONFIRMATION_INTERVAL: meshRange(u16, 1, math.MaxUint16),
	linux.NL80211_MESHCONF_POWER_MODE:                 meshRange(u32, 1, 3),
	linux.NL80211_MESHCONF_AWAKE_WINDOW:               u16,
	linux.NL80211_MESHCONF_PLINK_TIMEOUT:              u32,
	linux.NL80211_MESHCONF_CONNECTED_TO_GATE:          meshRange(u8, 0, 1),
	linux.NL80211_MESHCONF_NOLEARN:                    meshRange(u8, 0, 1),
	linux.NL80211_MESHCONF_CONNECTED_TO_AS:            meshRange(u8, 0, 1),
}

// meshRange is between for a mesh's parameters, where Linux reports a value out of range as EINVAL.
func meshRange(number netlink.Rule, lowest, highest uint32) netlink.Rule {
	check := between(number, lowest, highest).Check
	number.Check = func(payload []byte) *netlink.Error {
		err := check(payload)
		if err != nil {
			err.Errno = linux.EINVAL
		}
		return err
	}
	return number
}

func oneIf(set bool) uint8 { return either(set, 0, 1) }

func putMeshConfig(b *nlattr.Builder, c cfg80211.MeshConfig) {
	const ms, unit = time.Millisecond, frame.TimeUnit
	b.U16(linux.NL80211_MESHCONF_RETRY_TIMEOUT, uint16(c.RetryTimeout/ms))
	b.U16(linux.NL80211_MESHCONF_CONFIRM_TIMEOUT, uint16(c.ConfirmTimeout/ms))
	b.U16(linux.NL80211_MESHCONF_HOLDING_TIMEOUT, uint16(c.HoldingTimeout/ms))
	b.U16(linux.NL80211_MESHCONF_MAX_PEER_LINKS, c.MaxPeers)
	b.U8(linux.NL80211_MESHCONF_MAX_RETRIES, c.MaxRetries)
	b.U8(linux.NL80211_MESHCONF_TTL, c.TTL)
	b.U8(linux.NL80211_MESHCONF_ELEMENT_TTL, c.ElementTTL)
	b.U8(linux.NL80211_MESHCONF_AUTO_OPEN_PLINKS, oneIf(c.AutoOpen))
	b.U32(linux.NL80211_MESHCONF_SYNC_OFFSET_MAX_NEIGHBOR, c.SyncNeighbors)
	b.U8(linux.NL80211_MESHCONF_HWMP_MAX_PREQ_RETRIES, c.MaxPathRetries)
	b.U32(linux.NL80211_MESHCONF_PATH_REFRESH_TIME, uint32(c.PathRefresh/ms))
	b.U16(linux.NL80211_MESHCONF_MIN_DISCOVERY_TIMEOUT, uint16(c.DiscoveryTimeout/ms))
	b.U32(linux.NL80211_MESHCONF_HWMP_ACTIVE_PATH_TIMEOUT, uint32(c.PathTimeout/ms))
	b.U16(linux.NL80211_MESHCONF_HWMP_PREQ_MIN_INTERVAL, uint16(c.RequestInterval/ms))
	b.U16(linux.NL80211_MESHCONF_HWMP_PERR_MIN_INTERVAL, uint16(c.ErrorInterval/unit))
	b.U16(linux.NL80211_MESHCONF_HWMP_NET_DIAM_TRVS_TIME, uint16(c.TraversalTime/ms))
	b.U8(linux.NL80211_MESHCONF_HWMP_ROOTMODE, uint8(c.RootMode))
	b.U16(linux.NL80211_MESHCONF_HWMP_RANN_INTERVAL, uint16(c.AnnouncementInterval/unit))
	b.U8(linux.NL80211_MESHCONF_GATE_ANNOUNCEMENTS, oneIf(c.Gate))
	b.U8(linux.NL80211_MESHCONF_FORWARDING, oneIf(c.Forwarding))
	b.U32(linux.NL80211_MESHCONF_RSSI_THRESHOLD, uint32(c.MinSignal))
	b.U32(linux.NL80211_MESHCONF_HT_OPMODE, uint32(c.HTProtection)) // wider than when it is set
	b.U32(linux.NL80211_MESHCONF_HWMP_PATH_TO_ROOT_TIMEOUT, uint32(c.RootPathTimeout/unit))
	b.U16(linux.NL80211_MESHCONF_HWMP_ROOT_INTERVAL, uint16(c.RootInterval/unit))
	b.U16(linux.NL80211_MESHCONF_HWMP_CONFIRMATION_INTERVAL, uint16(c.ConfirmationInterval/ms))
	b.U32(linux.NL80211_MESHCONF_POWER_MODE, uint32(c.PowerMode))
	b.U16(linux.NL80211_MESHCONF_AWAKE_WINDOW, c.AwakeWindow)
	b.U32(linux.NL80211_MESHCONF_PLINK_TIMEOUT, uint32(c.PeerTimeout/time.Second))
	b.U8(linux.NL80211_MESHCONF_CONNECTED_TO_GATE, oneIf(c.ToGate))
	b.U8(linux.NL80211_MESHCONF_NOLEARN, oneIf(c.NoLearn))
	b.U8(linux.NL80211_MESHCONF_CONNECTED_TO_AS, oneIf(c.ToServer))
}

// meshConfig returns c with the parameters that the request names.
func (r *request) meshConfig(c cfg80211.MeshConfig) (cfg80211.MeshConfig, error) {
	const ms, unit = time.Millisecond, frame.TimeUnit
	const protectionBits, nonHTPresent, weakest = 0x07, 0x10, -255
	a := r.Nested(linux.NL80211_ATTR_MESH_CONFIG)
	if a.Has(linux.NL80211_MESHCONF_HT_OPMODE) {
		c.HTProtection = a.U16(linux.NL80211_MESHCONF_HT_OPMODE) &^ nonHTPresent // that bit is reserved in a mesh
	}
	// The last of several attributes counts, so the present values can go first and stand in for missing ones.
	present := nlattr.New()
	putMeshConfig(present, c)
	a.list = append(present.List(), a.list...)

	c.RetryTimeout = time.Duration(a.U16(linux.NL80211_MESHCONF_RETRY_TIMEOUT)) * ms
	c.ConfirmTimeout = time.Duration(a.U16(linux.NL80211_MESHCONF_CONFIRM_TIMEOUT)) * ms
	c.HoldingTimeout = time.Duration(a.U16(linux.NL80211_MESHCONF_HOLDING_TIMEOUT)) * ms
	c.MaxPeers = a.U16(linux.NL80211_MESHCONF_MAX_PEER_LINKS)
	c.MaxRetries = a.U8(linux.NL80211_MESHCONF_MAX_RETRIES)
	c.TTL = a.U8(linux.NL80211_MESHCONF_TTL)
	c.ElementTTL = a.U8(linux.NL80211_MESHCONF_ELEMENT_TTL)
	c.AutoOpen = a.U8(linux.NL80211_MESHCONF_AUTO_OPEN_PLINKS) != 0
	c.SyncNeighbors = a.U32(linux.NL80211_MESHCONF_SYNC_OFFSET_MAX_NEIGHBOR)
	c.MaxPathRetries = a.U8(linux.NL80211_MESHCONF_HWMP_MAX_PREQ_RETRIES)
	c.PathRefresh = time.Duration(a.U32(linux.NL80211_MESHCONF_PATH_REFRESH_TIME)) * ms
	c.DiscoveryTimeout = time.Duration(a.U16(linux.NL80211_MESHCONF_MIN_DISCOVERY_TIMEOUT)) * ms
	c.PathTimeout = time.Duration(a.U32(linux.NL80211_MESHCONF_HWMP_ACTIVE_PATH_TIMEOUT)) * ms
	c.RequestInterval = time.Duration(a.U16(linux.NL80211_MESHCONF_HWMP_PREQ_MIN_INTERVAL)) * ms
	c.ErrorInterval = time.Duration(a.U16(linux.NL80211_MESHCONF_HWMP_PERR_MIN_INTERVAL)) * unit
	c.TraversalTime = time.Duration(a.U16(linux.NL80211_MESHCONF_HWMP_NET_DIAM_TRVS_TIME)) * ms
	c.RootMode = cfg80211.MeshRootMode(a.U8(linux.NL80211_MESHCONF_HWMP_ROOTMODE))
	c.AnnouncementInterval = time.Duration(a.U16(linux.NL80211_MESHCONF_HWMP_RANN_INTERVAL)) * unit
	c.Gate = a.U8(linux.NL80211_MESHCONF_GATE_ANNOUNCEMENTS) != 0
	c.Forwarding = a.U8(linux.NL80211_MESHCONF_FORWARDING) != 0
	c.MinSignal = signed(a.U32(linux.NL80211_MESHCONF_RSSI_THRESHOLD))
	c.RootPathTimeout = time.Duration(a.U32(linux.NL80211_MESHCONF_HWMP_PATH_TO_ROOT_TIMEOUT)) * unit
	c.RootInterval = time.Duration(a.U16(linux.NL80211_MESHCONF_HWMP_ROOT_INTERVAL)) * unit
	c.ConfirmationInterval = time.Duration(a.U16(linux.NL80211_MESHCONF_HWMP_CONFIRMATION_INTERVAL)) * ms
	c.PowerMode = cfg80211.MeshPowerMode(a.U32(linux.NL80211_MESHCONF_POWER_MODE))
	c.AwakeWindow = a.U16(linux.NL80211_MESHCONF_AWAKE_WINDOW)
	c.PeerTimeout = time.Duration(a.U32(linux.NL80211_MESHCONF_PLINK_TIMEOUT)) * time.Second
	c.ToGate = a.U8(linux.NL80211_MESHCONF_CONNECTED_TO_GATE) != 0
	c.NoLearn = a.U8(linux.NL80211_MESHCONF_NOLEARN) != 0
	c.ToServer = a.U8(linux.NL80211_MESHCONF_CONNECTED_TO_AS) != 0
	threshold := int32(a.U32(linux.NL80211_MESHCONF_RSSI_THRESHOLD))
	return c, invalidIf(c.HTProtection&^protectionBits != 0, threshold > 0, threshold < weakest)
}

func getMeshConfig(r *request) error {
	return r.withMesh(func(mesh cfg80211.MeshControl) error {
		b := nlattr.New()
		b.Nest(linux.NL80211_ATTR_MESH_CONFIG, func() { putMeshConfig(b, mesh.Config()) })
		r.reply(linux.NL80211_CMD_GET_MESH_CONFIG, b)
		return nil
	})
}

func setMeshConfig(r *request) error {
	return r.withMesh(func(mesh cfg80211.MeshControl) error {
		named := r.Nested(linux.NL80211_ATTR_MESH_CONFIG)
		config, err := r.meshConfig(mesh.Config())
		switch {
		case err != nil, !r.Has(linux.NL80211_ATTR_MESH_CONFIG):
			return linux.EINVAL
		case named.Has(linux.NL80211_MESHCONF_AUTO_OPEN_PLINKS) && mesh.Setup().UserPeering:
			return linux.EBUSY
		case named.U8(linux.NL80211_MESHCONF_GATE_ANNOUNCEMENTS) != 0 && config.RootMode < cfg80211.RootRequests:
			config.RootMode = cfg80211.RootAnnouncements // only a root's messages can say that it is a gate
		}
		return mesh.SetConfig(config)
	})
}
