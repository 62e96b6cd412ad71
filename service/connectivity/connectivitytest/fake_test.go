package connectivitytest_test

import (
	"testing"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/service/connectivity/connectivitytest"
	"github.com/wifistack/wifistack/sim/simtest"
)

func TestTheFakeConforms(t *testing.T) {
	connectivitytest.Conformance(t, func(t *testing.T, uplink connectivitytest.Uplink) connectivitytest.Subject {
		t.Helper()
		fake := connectivitytest.NewFake()
		fake.Uplink = uplink
		return connectivitytest.Subject{
			Registry: fake, Process: simtest.NewHost(t).Spawn("system_server", 1000),
			Request: func(specifier wifi.NetworkSpecifier) { fake.Request(specifier, 10001) },
		}
	})
}
