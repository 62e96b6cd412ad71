package nl80211

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

func (r *request) pathHeader(to, next dot11.MAC) *nlattr.Builder {
	return r.stationHeader(r.iface.Index, to).MAC(linux.NL80211_ATTR_MPATH_NEXT_HOP, next)
}

// sendPath is nl80211_send_mpath.
func (r *request) sendPath(p cfg80211.MeshPath) {
	b := r.pathHeader(p.To, p.Next)
	r.reply(linux.NL80211_CMD_NEW_MPATH, b.Nest(linux.NL80211_ATTR_MPATH_INFO, func() {
		b.U32(linux.NL80211_MPATH_INFO_FRAME_QLEN, uint32(p.Queued)).
			U32(linux.NL80211_MPATH_INFO_SN, p.Sequence).
			U32(linux.NL80211_MPATH_INFO_METRIC, p.Metric).
			U32(linux.NL80211_MPATH_INFO_EXPTIME, uint32(p.Lifetime.Milliseconds())).
			U8(linux.NL80211_MPATH_INFO_FLAGS, uint8(p.Flags)).
			U32(linux.NL80211_MPATH_INFO_DISCOVERY_TIMEOUT, uint32(p.Timeout.Milliseconds())).
			U8(linux.NL80211_MPATH_INFO_DISCOVERY_RETRIES, p.Retries).
			U8(linux.NL80211_MPATH_INFO_HOP_COUNT, p.Hops).
			U32(linux.NL80211_MPATH_INFO_PATH_CHANGE, p.Changes)
	}))
}

// sendProxy describes a host as a path whose next hop is the station that it is behind.
func (r *request) sendProxy(p cfg80211.MeshProxy) {
	r.reply(linux.NL80211_CMD_NEW_MPATH, r.pathHeader(p.Host, p.Station).Nest(linux.NL80211_ATTR_MPATH_INFO, func() {}))
}

// meshTable is one of a mesh's two tables, whose entries are E.
type meshTable[E any] struct {
	entries func(cfg80211.MeshControl) []E
	key     func(E) dot11.MAC
	send    func(*request, E)
}

var (
	pathTable = meshTable[cfg80211.MeshPath]{
		cfg80211.MeshControl.Paths, func(p cfg80211.MeshPath) dot11.MAC { return p.To }, (*request).sendPath,
	}
	proxyTable = meshTable[cfg80211.MeshProxy]{
		cfg80211.MeshControl.Proxies, func(p cfg80211.MeshProxy) dot11.MAC { return p.Host }, (*request).sendProxy,
	}
)

func (t meshTable[E]) get(r *request) error {
	switch {
	case !r.iface.Up:
		return linux.ENETDOWN
	case !r.Has(linux.NL80211_ATTR_MAC):
		return linux.EINVAL
	}
	return r.withMesh(func(mesh cfg80211.MeshControl) error {
		for _, entry := range t.entries(mesh) {
			if t.key(entry) == r.MAC(linux.NL80211_ATTR_MAC) {
				t.send(r, entry)
				return nil
			}
		}
		return linux.ENOENT
	})
}

func (t meshTable[E]) dump(r *request) error {
	switch {
	case r.iface.Type != cfg80211.MeshPoint:
		return linux.EOPNOTSUPP
	case !r.iface.Up: // its tables are empty
		return nil
	}
	return r.withMesh(func(mesh cfg80211.MeshControl) error {
		for _, entry := range t.entries(mesh) {
			t.send(r, entry)
		}
		return nil
	})
}

func getPath(r *request) error     { return pathTable.get(r) }
func dumpPaths(r *request) error   { return pathTable.dump(r) }
func getProxy(r *request) error    { return proxyTable.get(r) }
func dumpProxies(r *request) error { return proxyTable.dump(r) }

func newPath(r *request) error { return r.fixPath(false) }
func setPath(r *request) error { return r.fixPath(true) }

func (r *request) fixPath(mustExist bool) error {
	if !r.hasAll(linux.NL80211_ATTR_MAC, linux.NL80211_ATTR_MPATH_NEXT_HOP) {
		return linux.EINVAL
	}
	to := r.MAC(linux.NL80211_ATTR_MAC)
	return r.withMesh(func(mesh cfg80211.MeshControl) error {
		if mustExist && !slices.ContainsFunc(mesh.Paths(), func(p cfg80211.MeshPath) bool { return p.To == to }) {
			return linux.ENOENT
		}
		return mesh.FixPath(to, r.MAC(linux.NL80211_ATTR_MPATH_NEXT_HOP))
	})
}

// delPath empties both tables if the request names no path.
func delPath(r *request) error {
	return r.withMesh(func(mesh cfg80211.MeshControl) error {
		if r.Has(linux.NL80211_ATTR_MAC) {
			return mesh.DelPath(r.MAC(linux.NL80211_ATTR_MAC))
		}
		mesh.FlushPaths()
		return nil
	})
}

func probeMeshLink(r *request) error {
	if !r.hasAll(linux.NL80211_ATTR_MAC, linux.NL80211_ATTR_FRAME) {
		return invalid("Frame or MAC missing")
	}
	peer, bytes := r.MAC(linux.NL80211_ATTR_MAC), r.Bytes(linux.NL80211_ATTR_FRAME)
	return r.withMesh(func(mesh cfg80211.MeshControl) error {
		packet, err := frame.ParseEthernet(bytes)
		if err != nil || packet.Destination != peer || peer.IsGroup() || packet.Source != r.iface.Addr {
			return linux.EINVAL
		}
		return mesh.ProbeLink(slices.Clone(bytes))
	})
}
