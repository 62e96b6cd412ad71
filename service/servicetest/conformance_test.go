package servicetest_test

import (
	"testing"

	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/service/servicetest"
	"github.com/wifistack/wifistack/statemachine/statemachinetest"
)

func TestConformance(t *testing.T) {
	for _, android := range []worldfile.Android{worldfile.Android5, worldfile.Android13} {
		t.Run("fake "+string(android), func(t *testing.T) {
			servicetest.TestPhone(t, func(t *testing.T) servicetest.Installer {
				return servicetest.New(t, servicetest.Config{
					InRange: []statemachinetest.AccessPoint{statemachinetest.HomeNet()}, Android13: android == worldfile.Android13,
				})
			})
		})
		t.Run("real "+string(android), func(t *testing.T) {
			servicetest.TestPhone(t, func(t *testing.T) servicetest.Installer {
				return wifitest.Boot(t, wifitest.Config{Android: android}).Phone("")
			})
		})
	}
}

func TestConformanceOfAndroid15(t *testing.T) {
	t.Run("fake", func(t *testing.T) {
		servicetest.TestAndroid15(t, func(t *testing.T) servicetest.Installer {
			inRange := []statemachinetest.AccessPoint{statemachinetest.HomeNet()}
			return servicetest.New(t, servicetest.Config{InRange: inRange, Android15: true})
		})
	})
	t.Run("real", func(t *testing.T) {
		servicetest.TestAndroid15(t, func(t *testing.T) servicetest.Installer {
			return wifitest.Boot(t, wifitest.Config{Android: worldfile.Android15}).Phone("")
		})
	})
}
