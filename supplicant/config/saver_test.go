package config_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/devicefs"
	"github.com/wifistack/wifistack/supplicant/config"
)

func TestSaverWritesEachChangeAndSparesAFileThatIsBeingEdited(t *testing.T) {
	const path = "/wpa_supplicant.conf"
	files, c := devicefs.NewMemory(), parse(t, network(`ssid="Lab"`))
	var saver config.Saver
	requireSaved := func(lines ...string) {
		t.Helper()
		require.NoError(t, saver.Save(c, files, path))
		saved, err := files.ReadFile(path)
		require.NoError(t, err)
		require.Equal(t, string(parse(t, network(lines...)).Bytes()), string(saved))
	}
	requireSaved(`ssid="Lab"`)
	require.NoError(t, c.Networks[0].Set("priority", "3"))
	requireSaved(`ssid="Lab"`, "priority=3")
	c.Networks[0].SetDisabled(true)
	requireSaved(`ssid="Lab"`, "priority=3", "disabled=1")

	require.NoError(t, files.Replace(path, []byte("network={\n")))
	require.ErrorContains(t, saver.Save(c, files, path), "not overwritten")
}
