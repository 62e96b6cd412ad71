package config

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/supplicant/internal/support"
)

func TestEveryAcceptedSettingIsClassifiedOnce(t *testing.T) {
	check := func(fields []field, table support.Table, blocks ...string) {
		accepted := blocks
		for _, f := range fields {
			accepted = append(accepted, strings.Fields(f.names)...)
		}
		var classified []string
		for _, rule := range table.Rules {
			classified = append(classified, strings.Fields(rule.Names)...)
			canFallShort := rule.Class != support.Effective || rule.Meets != nil
			assert.Equal(t, canFallShort, rule.Why != "", "the reason for %s", rule.Names)
		}
		assert.ElementsMatch(t, accepted, classified)
	}
	check(globalFields.fields, support.Global, "cred", "blob")
	check(networkFields.fields, support.Network)
}
