package supplicanttest_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/bindertest"
	"github.com/wifistack/wifistack/supplicant/supplicanttest"
)

func TestFakeServiceConforms(t *testing.T) {
	supplicanttest.TestService(t, func(t *testing.T, host *bindertest.Host, aps []*supplicanttest.AP) {
		require.NoError(t, supplicanttest.StartService(host.Open("wpa_supplicant", 1010), aps...))
	})
}
