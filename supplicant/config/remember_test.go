package config

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
)

func TestAnEnterpriseNetworkIsRememberedOnce(t *testing.T) {
	var c Config
	texts := map[string]string{"eap": "PEAP", "identity": "ana", "password": `a"#b`, "ca_cert": "/ca.pem"}
	first, err := c.RememberEnterprise("Campus", dot11.Enterprise, false, texts)
	require.NoError(t, err)
	require.NoError(t, first.Set("key_mgmt", "WPA-EAP FT-EAP"))
	texts["ca_cert"] = ""
	_, err = c.RememberEnterprise("Campus", dot11.Enterprise, false, texts)
	require.NoError(t, err)
	_, err = c.RememberEnterprise("Home", dot11.WPA2, false, texts)
	require.Error(t, err)

	read, err := Parse(c.Bytes())
	require.NoError(t, err)
	require.Len(t, read.Networks, 1)
	assert.Equal(t, `a"#b`, read.Networks[0].Text("password"))
	assert.NotContains(t, read.Networks[0].Names(), "ca_cert")
}

func TestABlobSurvivesTheFile(t *testing.T) {
	var c Config
	data := make([]byte, 200)
	require.NoError(t, c.SetBlob("ca", []byte("old")))
	require.NoError(t, c.SetBlob("ca", data))
	require.Error(t, c.SetBlob("a\nb", data))
	read, err := Parse(c.Bytes())
	require.NoError(t, err)
	got, _ := read.Blob("ca")
	assert.Equal(t, data, got)
	_, found := read.Blob("c")
	assert.False(t, found)
}
