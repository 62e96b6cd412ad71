package configstore

import (
	"slices"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
)

// Approval is an access point that the user has let an app request.
type Approval struct {
	Package  string
	SSID     dot11.SSID
	BSSID    dot11.MAC
	Security dot11.Security
}

const (
	requestMapTag  = "NetworkRequestMap"
	requestorTag   = "ApprovedAccessPointsPerApp"
	accessPointTag = "AccessPoint"
)

// Approvals returns those in [UserFile]. Of each app's, the least recently used comes first.
func (s *Networks) Approvals() []Approval { return (&reader{}).approvals(s.user.root) }

// CommitApprovals replaces them all. On error nothing has changed.
func (s *Networks) CommitApprovals(all []Approval) error {
	if slices.Equal(all, s.Approvals()) {
		return nil
	}
	stored, wasStale := s.user.root.need(requestMapTag), s.user.stale
	before := stored.children
	stored.children, s.user.stale = requestorNodes(all), true
	err := s.write(s.user)
	if err != nil {
		stored.children, s.user.stale = before, wasStale
	}
	return err
}

func requestorNodes(all []Approval) (apps []*node) {
	byPackage := map[string]*node{}
	for _, a := range all {
		app := byPackage[a.Package]
		if app == nil {
			app = section(requestorTag, text("RequestorPackageName", a.Package))
			byPackage[a.Package], apps = app, append(apps, app)
		}
		app.children = append(app.children, accessPointNode(a))
	}
	return apps
}

// accessPointNode has the SSID without quotes, so hex digits alone could not be told from a name.
func accessPointNode(a Approval) *node {
	name := network.Quote(a.SSID)
	var raw *node
	if strings.HasPrefix(name, `"`) {
		name = string(a.SSID)
	} else {
		raw = byteArray("SSIDBytes", string(a.SSID))
	}
	return section(accessPointTag, text("SSID", name), raw, text("BSSID", a.BSSID.String()),
		integer("NetworkType", network.SecurityParams{Type: a.Security}.TypeNumber()))
}

func (r *reader) approvals(root *node) (all []Approval) {
	for _, app := range root.child(requestMapTag).all(requestorTag) {
		pkg := r.text(app, "RequestorPackageName")
		if pkg == "" {
			r.fail(app, "<%s> needs a RequestorPackageName", requestorTag)
		}
		for _, n := range app.all(accessPointTag) {
			all = append(all, r.approval(pkg, n))
		}
	}
	return all
}

func (r *reader) approval(pkg string, n *node) Approval {
	if n.child("SSID") == nil || n.child("BSSID") == nil || n.child("NetworkType") == nil {
		r.fail(n, "<%s> needs an SSID, a BSSID and a NetworkType", accessPointTag)
	}
	a := Approval{
		Package: pkg, SSID: dot11.SSID(r.text(n, "SSID")), BSSID: r.mac(n, "BSSID"),
		Security: network.SecurityOfType(int(r.integer(n, "NetworkType", -1))),
	}
	if raw := r.bytes(n, "SSIDBytes"); raw != nil {
		a.SSID = dot11.SSID(raw)
	}
	return a
}
