package wardentest_test

import (
	"github.com/wifistack/wifistack/service/wifiservice"
	"github.com/wifistack/wifistack/statemachine/warden/wardentest"
)

var _ wifiservice.Warden = (*wardentest.Fake)(nil)
