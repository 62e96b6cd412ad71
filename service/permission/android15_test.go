package permission_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/sim"
)

func TestAnAppTargetsThePhonesLevelUnlessItSaysOtherwise(t *testing.T) {
	var table permission.Table
	uid := table.Install("app").UID()
	assert.False(t, table.TargetsBefore(uid, permission.Android13))
	table.Installed("app").TargetSDK = permission.Android10
	assert.True(t, table.TargetsBefore(uid, permission.Android13))
	assert.False(t, table.TargetsBefore(uid, permission.Android10))
	assert.False(t, table.TargetsBefore(permission.ShellUID, permission.Android13))
	assert.Nil(t, table.Installed("other"))
}

func TestOnlyAChangeOfImportanceIsTold(t *testing.T) {
	var table permission.Table
	var told []sim.UID
	uid := table.Install("app").UID()
	table.OnImportanceChanged(func(moved sim.UID) { told = append(told, moved) })
	table.SetBackground(uid, false)
	table.SetBackground(uid, true)
	table.SetBackground(permission.ShellUID, true)
	assert.Equal(t, []sim.UID{uid}, told)
	assert.True(t, table.Background(uid))
}
