package viewer_test

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/viewer"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

const passphrase = "correct-horse"

// oneRouter is a world with a WPA2 router called home.
func oneRouter(ssid dot11.SSID) worldfile.World {
	return worldfile.World{AccessPoints: []worldfile.AccessPoint{
		{Name: "home", SSID: ssid, Security: dot11.WPA2, Passphrase: passphrase, Channel: 6, Position: &worldfile.Position{X: 5}},
	}}
}

// connect traces a phone joining a network, as `wifistack trace connect` does.
func connect(t *testing.T, ssid dot11.SSID) viewer.Trace {
	t.Helper()
	recorder := &trace.Recorder{}
	w, err := emulator.Boot(oneRouter(ssid), emulator.Options{Seed: 1, Trace: recorder})
	require.NoError(t, err)
	defer func() { require.NoError(t, w.Close()) }()
	m := w.Phones()[0].Wifi()
	require.NoError(t, m.Enable(time.Minute))
	_, err = m.Scan(time.Minute)
	require.NoError(t, err)
	w.Scheduler().Settle()
	w.Scheduler().SetCause(0)
	mark := recorder.Last()
	_, err = m.Join(wifi.Configuration{SSID: ssid, Security: dot11.WPA2, Passphrase: passphrase}, time.Minute)
	require.NoError(t, err)
	after := recorder.After(mark)
	root := after[slices.IndexFunc(after, func(e trace.Event) bool { return e.Parent == 0 && !e.Minor })]
	return viewer.Trace{
		Title: "Connect to " + ssid.String() + " on Android 5.1", Device: "phone", Events: trace.Tree(after, root.ID), History: recorder.Events(),
	}
}

// serve runs a world behind a server on loopback until the test ends, as `wifistack up --http` does.
func serve(t *testing.T, desc worldfile.World) (*viewer.Server, *emulator.World) {
	t.Helper()
	server, err := viewer.Listen("0")
	require.NoError(t, err)
	ctx, stop := context.WithCancel(context.Background())
	booted, ended := make(chan *emulator.World), make(chan error, 1)
	go func() {
		defer close(booted)
		w, err := emulator.Boot(desc, emulator.Options{Clock: sim.Real, Seed: 1, Trace: server.Recorder()})
		if err != nil {
			ended <- err
			return
		}
		if err = errors.Join(w.Phones()[0].Wifi().Enable(patience), server.Serve(w)); err == nil {
			booted <- w
			err = w.Run(ctx)
		}
		ended <- errors.Join(err, w.Close())
	}()
	t.Cleanup(func() {
		stop()
		require.NoError(t, errors.Join(<-ended, server.Close()))
	})
	w := <-booted
	require.NotNil(t, w)
	return server, w
}

func status(t *testing.T, w *emulator.World) (s emulator.Status) {
	t.Helper()
	require.NoError(t, w.Do(func() { s = w.Status() }))
	return s
}
