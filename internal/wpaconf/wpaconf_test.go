package wpaconf

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/supplicant/config"
)

var cases = map[string]bool{
	"":                                     false,
	"update_config=1\n":                    false,
	"#update_config=0\n":                   false,
	"update_config=0\nupdate_config=1\n":   false,
	"device_name=update_config=0\n":        false,
	"update_config=0":                      true,
	"update_config=1\nupdate_config=0\n":   true,
	"\ufeffupdate_config=0\r\npmf=1\r\n":   true,
	"pmf=1\r\tupdate_config=0x0 # mine\r":  true,
	"network={\n}\n  update_config= 00 \n": true,
	"update_config=\n":                     true,
}

func TestOnlyAnExplicitZeroForbidsSaving(t *testing.T) {
	for text, want := range cases {
		assert.Equal(t, want, forbidsSaving([]byte(text)), "%q", text)
	}
}

func FuzzAgreesWithTheSupplicant(f *testing.F) {
	for text := range cases {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		forbids := forbidsSaving([]byte(text))
		parsed, err := config.Parse([]byte(text))
		if err == nil && forbids {
			assert.Zero(t, parsed.Int("update_config"))
		}
		if err == nil && !strings.Contains(text, "update_config=") {
			assert.False(t, forbids)
		}
	})
}
