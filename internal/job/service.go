package job

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/binder"
	batteryaidl "github.com/wifistack/wifistack/binder/aidl/battery"
	"github.com/wifistack/wifistack/binder/aidl/supplicant"
	"github.com/wifistack/wifistack/binder/aidl/wificond"
	"github.com/wifistack/wifistack/binder/aidl/wifihal"
	"github.com/wifistack/wifistack/binder/servicemanager"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/manager/app"
	"github.com/wifistack/wifistack/sim/trace"
)

// daemonOf names the processes that publish a service, apart from system_server.
var daemonOf = map[string]string{
	batteryaidl.RegistrarName: "healthd", wificond.ServiceName: "wificond",
	wifihal.ServiceName: "wifi_hal", supplicant.ServiceName: "wpa_supplicant",
}

// Service follows an app that looks a service up through servicemanager, and asks
// to hear of its death. With kill the service's process then dies; otherwise the app withdraws its request.
func Service(world worldfile.World, name string, kill bool) Job {
	var ctx *app.Context
	return Job{
		Title: "Look up the service " + printable.String(name), World: world,
		// Any app has met servicemanager long before it first wants this service.
		prepare: func(_ *emulator.World, phone *emulator.Phone) error {
			ctx = phone.Install("com.example.app")
			_, err := ctx.Binder().ContextObject()
			return err
		},
		request: func(w *emulator.World, phone *emulator.Phone) (Result, error) {
			service, err := ctx.Service(name)
			if err != nil {
				return nil, withKnownServices(ctx, err)
			}
			result := found{name: name, reference: service.String()}
			link, err := service.LinkToDeath(func() { result.died = true })
			if err != nil {
				return nil, err
			}
			if !kill {
				link.Unlink()
				return result, nil
			}
			err = phone.Kill(cmp.Or(daemonOf[name], "system_server"))
			w.Scheduler().Settle()
			return result, err
		},
		story: func(events []trace.Event, _ string) []trace.Event {
			return requestTree(inDepth(events, trace.Manager, trace.Binder))
		},
	}
}

func withKnownServices(ctx *app.Context, err error) error {
	var names []string
	causal.Detached(ctx.Process(), func() { names, _ = servicemanager.ListServices(ctx.Binder()) })
	if !errors.Is(err, binder.ErrNameNotFound) || len(names) == 0 {
		return err
	}
	slices.Sort(names)
	return fmt.Errorf("%w; this phone has %s", err, strings.Join(names, ", "))
}

type found struct {
	name, reference string
	died            bool
}

func (r found) Report([]trace.Event) string {
	report := fmt.Sprintf("The app reaches the service %s as its own %s\n", printable.String(r.name), r.reference)
	if r.died {
		report += "It was told that the service has died\n"
	}
	return report
}
