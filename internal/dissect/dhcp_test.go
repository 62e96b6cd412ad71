//go:build !js

package dissect_test

import (
	"net"
	"testing"

	"github.com/insomniacslk/dhcp/dhcpv4"

	"github.com/wifistack/wifistack/sim/trace"
)

func TestDHCPNamesTheResolverAndThePortal(t *testing.T) {
	offer := must(dhcpv4.New(dhcpv4.WithDNS(net.IP{10, 0, 0, 1}, net.IP{10, 0, 0, 9}),
		dhcpv4.WithGeneric(dhcpv4.GenericOptionCode(114), []byte("https://portal.example/api"))))
	assertLines(t, whole(t, trace.Wire{Protocol: trace.DHCP, Bytes: offer.ToBytes()}),
		"Domain Name Server: 10.0.0.1, 10.0.0.9\n", "Captive Portal: https://portal.example/api\n")
}
