package connectivity_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/bindertest"
	"github.com/wifistack/wifistack/manager/app"
	manager "github.com/wifistack/wifistack/manager/connectivity"
	"github.com/wifistack/wifistack/service/activity"
	"github.com/wifistack/wifistack/service/connectivity"
	fakes "github.com/wifistack/wifistack/service/connectivity/connectivitytest"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/sim"
)

const (
	moment   = 500 * time.Millisecond
	httpURL  = "http://connectivitycheck.gstatic.com/generate_204"
	httpsURL = "https://www.google.com/generate_204"
)

// rig is the service between real apps and a fake web.
type rig struct {
	*connectivity.Service
	*sim.Process
	t        *testing.T
	host     *bindertest.Host
	apps     permission.Table
	web      *fakes.Web
	bearer   *fakes.Bearer
	settings *manager.Manager
}

func newRig(t *testing.T, uplink fakes.Uplink) *rig {
	t.Helper()
	r := &rig{t: t, host: bindertest.NewHost(t)}
	ipc := r.host.Open("system_server", permission.SystemUID)
	broadcasts, err := activity.Start(ipc, &r.apps)
	require.NoError(t, err)
	r.Process, r.web, r.bearer = ipc.Owner(), fakes.NewWeb(ipc.Owner()), fakes.NewBearer(ipc.Owner())
	r.web.Uplink = uplink
	r.Service = connectivity.New(ipc, connectivity.Config{Broadcasts: broadcasts, Permissions: &r.apps, Prober: r.web})
	r.host.Add(ipc, aidl.ServiceName, aidl.NewStub(ipc, r.Service))
	r.host.Add(ipc, wifi.ServiceName, (&binder.Interface[int]{Descriptor: "wifi"}).NewStub(ipc, 0))
	r.settings = r.install("com.android.settings", permission.NetworkSettings, permission.ChangeNetworkState)
	return r
}

// install starts an app that may use the network and ask about it.
func (r *rig) install(pkg string, more ...permission.Name) *manager.Manager {
	uid := r.apps.Install(pkg, append(more, permission.AccessNetworkState, permission.Internet)...).UID()
	return manager.New(app.New(r.host.Spawn(pkg, uid), r.host.Driver))
}

func (r *rig) connect(config aidl.AgentConfig) aidl.Agent {
	agent := r.RegisterAgent(r.bearer.Loop, config, r.bearer)
	agent.MarkConnected()
	return agent
}

// expect lets time pass, and checks what the bearer heard meanwhile.
func (r *rig) expect(within time.Duration, news ...string) {
	r.t.Helper()
	r.Sleep(within)
	require.Equal(r.t, news, r.bearer.Heard())
}

// fetched returns the URLs that were probed since the last call.
func (r *rig) fetched() (urls []string) {
	for _, request := range r.web.Requests {
		urls = append(urls, request.URL)
	}
	r.web.Requests = nil
	return urls
}

func (r *rig) dump() string {
	var out strings.Builder
	r.Dump(&out, nil)
	return out.String()
}

// ear notes an app's callbacks.
type ear struct {
	r     *rig
	heard []string
}

func (e *ear) callback() manager.NetworkCallback {
	hear := func(format string, args ...any) { e.heard = append(e.heard, fmt.Sprintf(format, args...)) }
	return manager.NetworkCallback{
		OnAvailable: func(n aidl.Network) { hear("available %s", n) },
		OnCapabilitiesChanged: func(_ aidl.Network, c aidl.NetworkCapabilities) {
			hear("capabilities [%s]", c.Capabilities&(aidl.Validated|aidl.CaptivePortal|aidl.PartialConnectivity))
		},
		OnLinkPropertiesChanged: func(_ aidl.Network, link aidl.LinkProperties) { hear("link %s", link.Address) },
		OnLost:                  func(n aidl.Network) { hear("lost %s", n) },
		OnUnavailable:           func(err error) { hear("%v", err) },
	}
}

func (e *ear) expect(within time.Duration, callbacks ...string) {
	e.r.t.Helper()
	e.r.Sleep(within)
	require.Equal(e.r.t, callbacks, e.heard)
	e.heard = nil
}
