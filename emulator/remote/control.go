package remote

import (
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/shell"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

// control carries out a verb of `wifistack ctl`.
func control(w *emulator.World, words []string, workingDir string, stdout io.Writer) (shell.Status, error) {
	verb, err := worldfile.ParseControl(words)
	if err != nil {
		return shell.Usage, err
	}
	err = w.Apply(from(workingDir, verb), stdout)
	switch _, mistake := errors.AsType[*worldfile.Error](err); {
	case err == nil:
		return shell.OK, nil
	case mistake, errors.Is(err, emulator.ErrNoSuchDevice):
		return shell.Usage, err
	}
	return shell.Failed, err
}

// from makes the names of files in a verb start at the client's folder.
func from(workingDir string, verb worldfile.Control) worldfile.Control {
	anchor := func(name *string) {
		switch {
		case *name == "", filepath.VolumeName(*name) != "":
		case os.IsPathSeparator((*name)[0]): // on Windows, the root of the client's drive
			*name = filepath.VolumeName(workingDir) + *name
		default:
			*name = filepath.Join(workingDir, *name)
		}
	}
	switch v := verb.(type) {
	case worldfile.StartCapture:
		anchor(&v.File)
		return v
	case worldfile.WriteCertificates:
		anchor(&v.Dir)
		return v
	case worldfile.Add:
		server := &v.AccessPoint.RADIUS
		anchor(&server.CACert.Path)
		anchor(&server.ServerCert.Path)
		anchor(&server.PrivateKey.Path)
		return v
	}
	return verb
}
