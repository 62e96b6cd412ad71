package emulator

import (
	"github.com/wifistack/wifistack/manager/connectivity"
)

// Connectivity returns the ConnectivityManager of the Settings app. For any other app's, pass [Phone.Install] to
// [connectivity.New]. Before Android 15 its calls fail with [connectivity.ErrUnsupported].
func (p *Phone) Connectivity() *connectivity.Manager { return connectivity.New(p.Wifi().Context()) }
