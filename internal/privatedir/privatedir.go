// Package privatedir makes folders that only their owner may enter, which is
// what keeps other users from the sockets and passphrases in them.
package privatedir

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
)

// Make creates the folder, or takes over one that the same user made earlier.
func Make(path string) error {
	err := os.Mkdir(path, 0o700)
	if err == nil {
		return restrictNew(path)
	}
	if !errors.Is(err, fs.ErrExist) {
		return err
	}
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if !info.IsDir() || !IsMine(path, info) {
		return fmt.Errorf("%s is not a folder of yours; choose another place for the world's files", path)
	}
	return restrict(path)
}
