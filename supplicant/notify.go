package supplicant

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/eap"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/supplicant/config"
)

// frontEnd is a way in to a station: the control socket, or the AIDL service. Each turns its own
// requests into the station's methods, and the station's events into its own messages.
type frontEnd interface {
	// handle passes over the events that its protocol has no word for.
	handle(event)
}

// emit tells every front end, like the wpas_notify functions of notify.c.
func (s *station) emit(e event) {
	for _, f := range s.frontEnds {
		f.handle(e)
	}
}

// event is one of the types below. The station is in the state that it describes.
type event interface{ isEvent() }

// Joining and leaving.
type (
	stateChanged     struct{}
	associationBegun struct{ *link }
	associated       struct{ *link }
	connected        struct{ *link }
	// A rejection is not final if the station tries another way at once.
	authRejected struct {
		*link
		answer frame.Auth
		final  bool
	}
	assocRejected struct {
		*link
		status dot11.Status
		final  bool
	}
	attemptTimedOut struct{ *link }
	disconnected    struct {
		bssid  dot11.MAC
		reason dot11.Reason
		local  bool
	}
)

// The link.
type (
	beaconsLost   struct{}
	signalCrossed struct {
		above bool
		stats LinkStats
	}
	channelSwitched struct {
		to       LinkChannel
		finished bool
	}
)

// 802.1X, and what the access point says of its neighbours.
type (
	eapProgress struct{ eap.Event }
	eapEnded    struct{ succeeded bool }
	// neighborsReported has no reports if the request has failed.
	neighborsReported struct{ reports []frame.NeighborReport }
	steeringRequested struct{ frame.BTMRequest }
	steeringAnswered  struct {
		frame.BTMRequest
		status frame.BTMStatus
	}
)

// Scans. A job is nil for another program's.
type (
	scanBegun   struct{ job *scanJob }
	scanEnded   struct{ job *scanJob }
	scanRefused struct {
		err   error
		retry bool
	}
	bssAdded        struct{ *bss }
	bssRemoved      struct{ *bss }
	networkNotFound struct{}
)

// Networks, and their master keys.
type (
	networkAdded   struct{ *config.Network }
	networkRemoved struct{ *config.Network }
	networkPaused  struct {
		*config.Network
		failures int
		span     time.Duration
		reason   pauseReason
	}
	networkResumed struct{ *config.Network }
	masterKeyAdded struct {
		*config.Network
		key rsn.PMKSA
	}
	masterKeyRemoved struct {
		*config.Network
		bssid dot11.MAC
	}
)

// The interface.
type (
	countryChanged  struct{ country dot11.Country }
	interfaceClosed struct{ terminating bool }
)

func (stateChanged) isEvent()      {}
func (associationBegun) isEvent()  {}
func (associated) isEvent()        {}
func (connected) isEvent()         {}
func (authRejected) isEvent()      {}
func (assocRejected) isEvent()     {}
func (attemptTimedOut) isEvent()   {}
func (disconnected) isEvent()      {}
func (beaconsLost) isEvent()       {}
func (signalCrossed) isEvent()     {}
func (channelSwitched) isEvent()   {}
func (eapProgress) isEvent()       {}
func (eapEnded) isEvent()          {}
func (neighborsReported) isEvent() {}
func (steeringRequested) isEvent() {}
func (steeringAnswered) isEvent()  {}
func (scanBegun) isEvent()         {}
func (scanEnded) isEvent()         {}
func (scanRefused) isEvent()       {}
func (bssAdded) isEvent()          {}
func (bssRemoved) isEvent()        {}
func (networkNotFound) isEvent()   {}
func (networkAdded) isEvent()      {}
func (networkRemoved) isEvent()    {}
func (networkPaused) isEvent()     {}
func (networkResumed) isEvent()    {}
func (masterKeyAdded) isEvent()    {}
func (masterKeyRemoved) isEvent()  {}
func (countryChanged) isEvent()    {}
func (interfaceClosed) isEvent()   {}
