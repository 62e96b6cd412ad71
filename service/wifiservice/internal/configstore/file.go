package configstore

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"

	"github.com/wifistack/wifistack/internal/unwritable"
	"github.com/wifistack/wifistack/internal/usertext"
	"github.com/wifistack/wifistack/sim"
)

// The files, by their paths on the device.
const (
	SharedFile      = sharedDir + "WifiConfigStore.xml"
	SoftAPFile      = sharedDir + "WifiConfigStoreSoftAp.xml"
	UserFile        = userDir + "WifiConfigStore.xml"
	SuggestionsFile = userDir + "WifiConfigStoreNetworkSuggestions.xml"

	sharedDir = "/data/misc/apexdata/com.android.wifi/"
	userDir   = "/data/misc_ce/0/apexdata/com.android.wifi/"
)

const (
	declaration = "<?xml version='1.0' encoding='utf-8' standalone='yes' ?>\n"
	rootTag     = "WifiConfigStoreData"
	// version is CURRENT_CONFIG_STORE_DATA_VERSION, as it has been since Android 11.
	version = 3
)

// file is one store file: WifiConfigStore.StoreFile.
type file struct {
	host *sim.Host
	path string
	// check reads a document only to find damage.
	check func(r *reader, root *node)
	// sound describes the file as it was when last read or written whole.
	sound fs.FileInfo
}

// read returns the file's root element, which is a new one if there is no file, after decode has seen it.
func (f *file) read(decode func(r *reader, root *node)) (root *node, warnings []string, err error) {
	r := &reader{host: f.host, path: f.path}
	root, err = f.readWith(r, keepAll, decode)
	return root, r.warnings, err
}

func (f *file) readWith(r *reader, divert diversion, decode func(r *reader, root *node)) (root *node, err error) {
	data, err := readFile(f.host, f.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		root = section(rootTag, integer("Version", version))
	case err != nil:
		return nil, err
	default:
		root, err = parseStore(f.path, data, divert)
		if err != nil {
			return nil, err
		}
	}
	decode(r, root)
	if r.err == nil && data != nil {
		f.sound, _ = f.host.Files().Stat(f.path)
	}
	return root, r.err
}

func parseStore(path string, data []byte, divert diversion) (*node, error) {
	document, err := parseDiverting(path, usertext.Decode(data), divert)
	if err != nil {
		return nil, err
	}
	r := &reader{path: path}
	elements := slices.DeleteFunc(document.children, func(n *node) bool { return !isElement(n) })
	switch {
	case len(elements) == 0:
		r.fail(document, "the file is empty")
	case elements[0].tag != rootTag:
		r.fail(elements[0], "a store begins with <%s>, not <%s>", rootTag, elements[0].tag)
	case len(elements) > 1:
		r.fail(elements[1], "nothing may follow </%s>", rootTag)
	case elements[0].child("Version") == nil:
		r.fail(elements[0], `<int name="Version" value="%d" /> must follow`, version)
	default:
		if found := r.integer(elements[0], "Version", 0); found < 1 || found > version {
			r.fail(elements[0].child("Version"), "Android 15 reads versions 1 to %d, not %d", version, found)
		}
	}
	if r.err != nil {
		return nil, r.err
	}
	return elements[0], nil
}

// guard refuses a file that has been damaged since it was last seen: someone may be editing it.
func (f *file) guard() error {
	now, err := f.host.Files().Stat(f.path)
	if err != nil {
		return nil // there is nothing to protect, or writing will fail too
	}
	if f.sound != nil && now.Size() == f.sound.Size() && now.ModTime().Equal(f.sound.ModTime()) {
		return nil
	}
	_, _, err = f.read(f.check)
	return err
}

func (f *file) write(root *node) error {
	err := f.guard()
	if err != nil {
		return err
	}
	data := append(make([]byte, 0, len(declaration)+root.size()), declaration...)
	err = writeFile(f.host, f.path, root.append(data))
	if err != nil {
		return err
	}
	f.sound, _ = f.host.Files().Stat(f.path)
	return nil
}

func readFile(host *sim.Host, path string) ([]byte, error) {
	data, err := host.Files().ReadFile(path)
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("read %s: %w; check the file and its folder", path, failure.Err)
	}
	return data, err
}

// writeFile leaves the old file or the new one, whenever the program is killed.
func writeFile(host *sim.Host, path string, data []byte) error {
	err := replace(host.Files(), path, data)
	if err != nil {
		return unwritable.Explain(path, err)
	}
	return nil
}

func replace(files sim.Files, target string, data []byte) error {
	err := files.MkdirAll(path.Dir(target))
	if err != nil {
		return err
	}
	// Waiting for the disk guards an old file against a power cut. A first boot has none, and would take
	// several times as long.
	if _, err := files.Lstat(target); errors.Is(err, fs.ErrNotExist) {
		return files.Replace(target, data)
	}
	return files.Commit(target, data)
}

// Check reports damage to the files that [OpenNetworks] does not read.
func Check(host *sim.Host) error {
	suggestions := suggestionsFile(host)
	_, _, suggestionsErr := suggestions.read(suggestions.check)
	_, softAPErr := openSoftAP(host)
	_, secretErr := LoadSecret(host)
	return cmp.Or(suggestionsErr, softAPErr, secretErr)
}
