package exec_test

import (
	"os"
	"regexp"

	"github.com/stretchr/testify/require"
)

// saveRecipes writes each script of docs/managers.md into the user's folder, as a reader would.
func (u user) saveRecipes() {
	u.Helper()
	page, err := os.ReadFile("../../docs/managers.md")
	require.NoError(u, err)
	for _, script := range regexp.MustCompile("(?s)```sh\n(# (\\S+\\.sh)\n.*?)```").FindAllSubmatch(page, -1) {
		u.write(string(script[2]), string(script[1]))
	}
}
