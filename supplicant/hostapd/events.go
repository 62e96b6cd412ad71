package hostapd

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
)

// event is something that the core tells its front ends.
type event interface {
	// text is the event as the control socket and the log have it.
	text() string
}

type (
	apEnabled         struct{}
	apDisabled        struct{}
	interfaceDisabled struct{} // by somebody else; apDisabled follows
	terminating       struct{}

	stationConnected    struct{ addr dot11.MAC }
	stationDisconnected struct{ addr dot11.MAC }
	possiblePSKMismatch struct{ addr dot11.MAC }
	handshakeCompleted  struct{ addr dot11.MAC }
	pollOK              struct{ addr dot11.MAC }

	newChannel struct{ span Span }
	cacStarted struct {
		span Span
		time time.Duration
	}
	radarReport struct {
		kind RadarEvent
		span Span
	}
	// channelSwitch is the kernel's report, and csaFinished follows once the core has caught up with it.
	channelSwitch struct {
		to                Span
		ht, dfs, finished bool
	}
	csaFinished struct {
		span Span
		dfs  bool
	}
)

func (d *Daemon) emit(e event) {
	d.tellMonitors(e)
	d.observe(e)
}
