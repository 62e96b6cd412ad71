package hostapd

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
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

	eapEvent struct {
		kind eapEventKind
		addr dot11.MAC
	}
	identityProposed   struct{}
	transitionResponse struct {
		addr dot11.MAC
		frame.BTMResponse
	}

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

// eapEventKind is a step of EAP. Those that end in 2 come once the RADIUS server leads.
type eapEventKind string

const (
	eapStarted     eapEventKind = "STARTED"
	eapRetransmit  eapEventKind = "RETRANSMIT"
	eapRetransmit2 eapEventKind = "RETRANSMIT2"
	eapTimeout     eapEventKind = "TIMEOUT-FAILURE"
	eapTimeout2    eapEventKind = "TIMEOUT-FAILURE2"
	eapSuccess2    eapEventKind = "SUCCESS2"
	eapFailure2    eapEventKind = "FAILURE2"
)

func (d *Daemon) emit(e event) {
	d.tellMonitors(e)
	d.observe(e)
}
