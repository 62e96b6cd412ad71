//go:build linux && !portable

package release

import (
	"flag"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/exp/apidiff"

	"github.com/wifistack/wifistack/emulator/worldfile"
)

var recordTo = flag.String("record", "", "record this tree as a release in `FOLDER`; the script record gives it")

func TestRecord(t *testing.T) {
	if *recordTo == "" {
		t.Skip("the script record runs it")
	}
	r, p := release(*recordTo), product(t)
	recordAPI(t, r)
	recordWorlds(t, r, p)
	recordDevices(t, r, p)
	for promise, observed := range map[promise]facts{
		commands:      observeCommands(t, p),
		shownSteps:    observeSteps(t, p, traceJobs(t, p)),
		declaredSteps: observePoints(source(t)),
		formats:       observeFormats(t, p),
		routes:        observeRoutes(t, p.up(t)),
		deviceFolder:  observeDevices(t, r, r.path("device")),
	} {
		writeFile(t, r.path(promise.file), observed.text())
	}
	checkCoverage(t, r)
}

func recordAPI(t *testing.T, r release) {
	api := publicAPI(source(t))
	text := formatAPI(t, api)
	writeFile(t, r.path(goAPI.file), text)
	assert.Empty(t, apidiff.ModuleChanges(parseAPI(t, text), api).Changes, "the text is not the whole API")
	assert.Empty(t, apidiff.ModuleChanges(api, parseAPI(t, text)).Changes, "the text is more than the API")
}

func recordWorlds(t *testing.T, r release, p program) {
	store := func(name, text string) {
		path := r.path("worlds/" + name)
		writeFile(t, path, text)
		world, err := worldfile.Load(path)
		require.NoError(t, err)
		writeFile(t, r.path(worldValues(path).file), observeWorld(world).text())
	}
	scenarios, err := filepath.Glob("../../scenarios/*.yaml")
	require.NoError(t, err)
	for _, path := range scenarios {
		store("scenario-"+filepath.Base(path), readFile(t, path))
	}
	for _, name := range []string{"keys.yaml", "steps.yaml", "shell.yaml"} {
		world, err := worldfile.Load(input(t, name))
		require.NoError(t, err)
		store("written-"+name, string(world.Format()))
		stored := readFile(t, r.path(worldValues("written-"+name).file))
		assert.Equal(t, observeWorld(world).text(), stored, "%s has changed on its way into the file", name)
	}
	capture := filepath.Join(t.TempDir(), "scan.pcapng")
	p.run(t, "trace", "scan", "--world", input(t, "keys.yaml"), "--pcap", capture)
	store("import-capture.yaml", p.run(t, "import", capture))
	store("import-iw.yaml", p.run(t, "import", input(t, "iw.txt")))
	store("import-wpa_cli.yaml", p.run(t, "import", input(t, "wpa_cli.txt")))
	playWorlds(t, r, p)
}

// recordDevices has `up` fill a folder. device.txt among the inputs has a phone, a tool and a command on each line.
func recordDevices(t *testing.T, r release, p program) {
	desc, err := worldfile.Load(input(t, "device.yaml"))
	require.NoError(t, err)
	writeFile(t, r.path("device.yaml"), readFile(t, input(t, "device.yaml")))
	// With no router in range, no join is under way when the world stops.
	desc.AccessPoints = nil
	empty := filepath.Join(t.TempDir(), "empty.yaml")
	writeFile(t, empty, string(desc.Format()))

	w := p.up(t, "--world", empty)
	for line := range strings.Lines(readFile(t, input(t, "device.txt"))) {
		words := strings.SplitN(strings.TrimSpace(line), " ", 3)
		phone, tool, command := words[0], words[1], words[2]
		if tool == "shell" {
			p.run(t, "shell", "--dir", w.dir, "--device", phone, command)
		} else {
			tellSupplicant(t, w, phone, command)
		}
	}
	w.stop(t)
	for _, device := range desc.Devices {
		for _, file := range []string{supplicantFile, softAPFile} {
			text := readFile(t, filepath.Join(w.dir, device.Name, file))
			writeFile(t, r.path(filepath.Join("device", device.Name, file)), text)
		}
	}
}

// tellSupplicant does what wpa_cli would.
func tellSupplicant(t *testing.T, w world, phone, command string) {
	ours := &net.UnixAddr{Name: filepath.Join(w.dir, "client")}
	theirs := &net.UnixAddr{Name: filepath.Join(w.dir, phone, "data/misc/wifi/sockets/wlan0")}
	conn, err := net.DialUnix("unixgram", ours, theirs)
	require.NoError(t, err)
	defer os.Remove(ours.Name)
	defer conn.Close()
	_, err = fmt.Fprint(conn, command)
	require.NoError(t, err)
	reply := make([]byte, 64)
	n, err := conn.Read(reply)
	require.NoError(t, err)
	require.Equal(t, "OK\n", string(reply[:n]), command)
}
