package viewer_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/internal/browsertest"
)

// patience is how long anything may take, on a busy machine.
const patience = time.Minute

func TestMain(m *testing.M) { browsertest.Main(m) }

// Package livemap tests the page itself. This is its way through the real server, on the real clock.
func TestThePageJoinsAndReadsATraceThroughTheServer(t *testing.T) {
	server, w := serve(t, oneRouter("HomeNet"))
	p := browsertest.Chromium.Open(t, server.URL())
	p.Click("#device button", "Add network")
	p.Press("HomeNet")
	p.Type("#join-secret", passphrase+browsertest.Enter)
	p.AwaitGone("#join", "")
	p.Click("#news a", "See how")
	p.Await("#title", "phone joined HomeNet")
	assert.True(t, status(t, w).Phones[0].Connected())
	p.Await(".row.selected", "")
	p.Type("#search", "SNonce")
	p.Await(".field.lit", "SNonce")
}
