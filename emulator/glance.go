package emulator

import "github.com/wifistack/wifistack/internal/glance"

// Glance returns the phone's scan results and saved networks as an onlooker sees them: like [Phone.Status] it disturbs
// no layer and leaves no trace. ok is false while there is no Wi-Fi service, or one from [Layers] that has no such
// method. An app asks [Phone.Wifi].
func (p *Phone) Glance() (seen glance.Wifi, ok bool) {
	source, ok := p.wifiService.(glance.Source)
	if !ok {
		return seen, false
	}
	return source.Glance(), true
}
