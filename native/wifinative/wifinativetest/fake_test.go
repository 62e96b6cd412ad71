package wifinativetest_test

import (
	"github.com/wifistack/wifistack/native/wifinative/wifinativetest"
	"github.com/wifistack/wifistack/statemachine/warden"
)

var (
	_ warden.Native               = (*wifinativetest.Native)(nil)
	_ wifinativetest.Surroundings = (*wifinativetest.Native)(nil)
)
