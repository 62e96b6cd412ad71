package connectivity

import (
	"fmt"
	"slices"

	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/sim"
)

const (
	maxSystemRequests = 250
	// unrequestable are the capabilities that nobody can promise before the network is up.
	unrequestable = ours | aidl.NotRoaming | aidl.NotCongested | aidl.NotSuspended
)

// request is NetworkRequestInfo.
type request struct {
	aidl.Filing
	id       aidl.RequestID
	uid      sim.UID
	callback aidl.MessengerProxy
	death    *binder.DeathLink // holds the reference to callback
	timeout  *sim.Timer        // stopped unless it has one
	// networks are those that the app has been told are available. Only a listener has several.
	networks []*network
}

func (r *request) String() string {
	return fmt.Sprintf("NetworkRequest [ %s id=%d, %s ]", r.Type, r.id, r.Request)
}

// RequestNetwork implements [aidl.Manager].
func (s *Service) RequestNetwork(filing aidl.Filing, callback binder.Binder) error {
	err := s.admit(filing, callback)
	if err != nil {
		return err
	}
	r := &request{Filing: filing, uid: s.caller(), callback: aidl.MessengerProxy{Binder: callback}}
	r.death, err = callback.LinkToDeath(func() { s.release(r, "the app died") })
	if err != nil {
		return err
	}
	s.lastRequest++
	r.id = s.lastRequest
	r.timeout = s.thread().NewTimer(func() {
		s.giveUp(r, wifi.RequestFailedUnknown, fmt.Sprintf("no network came within %v", r.Timeout))
	})
	if r.Timeout > 0 {
		r.timeout.Reset(r.Timeout)
	}
	s.requests = append(s.requests, r)
	s.note(traceRequest, "requestNetwork for uid %d: %s", r.uid, r)
	s.offer(r)
	s.rematch()
	return nil
}

// admit says why a request cannot be filed.
func (s *Service) admit(filing aidl.Filing, callback binder.Binder) error {
	needed := permission.AccessNetworkState
	if filing.Type == aidl.Request {
		needed = permission.ChangeNetworkState
	}
	err := s.enforce(needed)
	if err != nil {
		return err
	}
	if callback == nil {
		return binder.NullPointerException.Errorf("the callback must not be null")
	}
	if s.requestOf(callback) != nil {
		return binder.IllegalArgumentException.Errorf("the callback has a request; release that, or use another")
	}
	if problem := objection(filing); problem != "" {
		return binder.IllegalArgumentException.Errorf("%s", problem)
	}
	return s.checkLimit(s.caller())
}

func objection(filing aidl.Filing) string {
	wanted, specifier := filing.Request.Capabilities, filing.Request.Specifier
	switch {
	case filing.Type < aidl.Listen || filing.Type > aidl.Request:
		return "Unsupported request type " + filing.Type.String()
	case filing.Timeout < 0:
		return "Bad timeout specified; give a positive one, or zero for none"
	case filing.Type != aidl.Request && (specifier != nil || filing.Timeout != 0):
		return "only RequestNetwork takes a specifier or a timeout"
	case filing.Type == aidl.Request && wanted&unrequestable != 0:
		return fmt.Sprintf("Cannot request network with %s; listen for it instead", wanted&unrequestable)
	case specifier == nil:
		return ""
	case wanted.Has(aidl.Internet):
		return "Request with wifi network specifier cannot contain NET_CAPABILITY_INTERNET; leave that out"
	case filing.Request.Transports&aidl.TransportWifi == 0:
		return "a request with a specifier must name its transport; add TransportWifi"
	}
	if err := specifier.Validate(); err != nil {
		return err.Error()
	}
	return ""
}

func (s *Service) checkLimit(uid sim.UID) error {
	count, limit := 0, aidl.MaxRequests
	if s.config.Permissions.Check(uid, permission.NetworkStack) {
		limit = maxSystemRequests
	}
	for _, r := range s.requests {
		if r.uid == uid {
			count++
		}
	}
	if count < limit {
		return nil
	}
	return &binder.ServiceSpecificError{
		Code: aidl.TooManyRequests, Message: fmt.Sprintf("Uid %d exceeded its allowed requests limit", uid),
	}
}

func (s *Service) requestOf(callback binder.Binder) *request {
	if at := slices.IndexFunc(s.requests, func(r *request) bool { return r.callback.Binder == callback }); at >= 0 {
		return s.requests[at]
	}
	return nil
}

// ReleaseNetworkRequest implements [aidl.Manager].
func (s *Service) ReleaseNetworkRequest(callback binder.Binder) error {
	if r := s.requestOf(callback); r != nil && r.uid == s.caller() {
		s.release(r, "the app let go")
	}
	return nil
}

// release is handleRemoveNetworkRequest.
func (s *Service) release(r *request, why string) {
	if !slices.Contains(s.requests, r) {
		return
	}
	s.note(traceRelease, "releasing %s (%s)", r, why)
	s.requests = slices.DeleteFunc(slices.Clone(s.requests), func(other *request) bool { return other == r })
	r.timeout.Stop()
	r.death.Unlink()
	for _, n := range s.networks {
		n.serves = slices.DeleteFunc(n.serves, func(id aidl.RequestID) bool { return id == r.id })
	}
	if provider := s.provider; provider != nil && r.Request.Specifier != nil {
		s.providerLoop.Post(func() { provider.OnNetworkRequestWithdrawn(r.id, why) })
	}
	s.rematch()
}

func (s *Service) giveUp(r *request, failure wifi.RequestFailure, cause string) {
	s.assign(r, nil)
	s.send(r, aidl.Message{What: aidl.CallbackUnavailable, Failure: failure, Cause: cause})
	s.release(r, cause)
}

// RegisterProvider implements [aidl.Registry].
func (s *Service) RegisterProvider(loop *sim.Loop, provider aidl.Provider) {
	s.provider, s.providerLoop = provider, loop
	for _, r := range s.requests {
		s.offer(r)
	}
}

func (s *Service) offer(r *request) {
	if provider := s.provider; provider != nil && r.Request.Specifier != nil {
		s.providerLoop.Post(func() { provider.OnNetworkRequested(r.id, *r.Request.Specifier, r.uid) })
	}
}

// DeclareUnfulfillable implements [aidl.Registry].
func (s *Service) DeclareUnfulfillable(id aidl.RequestID, failure wifi.RequestFailure, cause string) {
	if at := slices.IndexFunc(s.requests, func(r *request) bool { return r.id == id }); at >= 0 {
		s.giveUp(s.requests[at], failure, cause)
	}
}
