package mac80211

import (
	"strings"

	"github.com/wifistack/wifistack/internal/debugfs"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

func (v *vif) stationFolders() (folders []debugfs.Entry) {
	for _, s := range v.stations.list {
		if s.vif == v {
			folders = append(folders, debugfs.Dir(s.addr.String(), s.files))
		}
	}
	return folders
}

func (s *station) files() []debugfs.Entry {
	return []debugfs.Entry{
		debugfs.Text("flags", s.flagNames()),
		debugfs.Line("aid", "%d", s.aid),
	}
}

// flagNames lists, a line each, those of enum ieee80211_sta_info_flags that are set.
func (s *station) flagNames() string {
	var names strings.Builder
	add := func(name string, set bool) {
		if set {
			names.WriteString(name + "\n")
		}
	}
	add("AUTH", s.flags&cfg80211.Authenticated != 0)
	add("ASSOC", s.associated())
	add("PS_STA", s.doze.dozing)
	add("AUTHORIZED", s.authorized())
	add("SHORT_PREAMBLE", s.flags&cfg80211.ShortPreamble != 0)
	add("MFP", s.usesMFP())
	add("4ADDR_EVENT", s.wantsFourAddress)
	add("INSERTED", true)
	add("USES_ENCRYPTION", s.hasPairwise())
	return names.String()
}
