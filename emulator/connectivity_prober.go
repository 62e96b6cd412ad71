package emulator

import (
	"net/http"
	"net/netip"
	"time"

	networks "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/internal/netclient"
	"github.com/wifistack/wifistack/service/connectivity/probe"
	"github.com/wifistack/wifistack/sim"
)

// probeBodyLimit is more than NetworkMonitor reads of any answer.
const probeBodyLimit = 8 << 10

// prober sends NetworkMonitor's probes through the phone's own IP stack.
type prober struct {
	phone *Phone
	proc  *sim.Process
}

func (p prober) client(link networks.LinkProperties) (netclient.Client, error) {
	iface, err := p.phone.ip.Interface(link.Interface)
	return netclient.Client{
		Process: p.proc, Interface: iface, DNS: link.DNS, Roots: p.phone.world.roots, OnQuery: p.phone.dnsEvent,
	}, err
}

func (p prober) Resolve(link networks.LinkProperties, host string, timeout time.Duration) ([]netip.Addr, error) {
	client, err := p.client(link)
	if err != nil {
		return nil, err
	}
	return client.Lookup(host, timeout)
}

func (p prober) Get(link networks.LinkProperties, asked probe.Request) (probe.Response, error) {
	client, err := p.client(link)
	if err != nil {
		return probe.Response{}, err
	}
	request, err := http.NewRequest(http.MethodGet, asked.URL, nil)
	if err != nil {
		return probe.Response{}, err
	}
	request.Header.Set("User-Agent", asked.UserAgent)
	if asked.Accept != "" {
		request.Header.Set("Accept", asked.Accept)
	}
	response, err := client.Do(request, netclient.Options{
		Addrs: asked.Addresses, ConnectTimeout: asked.Timeout, ReadTimeout: asked.Timeout, MaxBody: probeBodyLimit,
	})
	if err != nil {
		return probe.Response{}, err
	}
	header := response.Head.Header
	return probe.Response{
		Status: response.Head.StatusCode, Location: header.Get("Location"), ContentType: header.Get("Content-Type"),
		Body: response.Body,
	}, nil
}
