package main

import (
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/outfile"
)

// outputFlags are the flags, of any command, that name a file to write.
var outputFlags = []string{"pcap", "html", "perfetto", "mermaid", "junit"}

// refuseOverwrite finds an output that is one of the world's own files, or another output, before any is emptied.
func refuseOverwrite(cmd *cobra.Command, desc worldfile.World) error {
	taken := inputsOf(desc)
	for _, name := range outputFlags {
		flag := cmd.Flags().Lookup(name)
		if flag == nil {
			continue
		}
		path := flag.Value.String()
		for _, other := range taken {
			if outfile.Replaces(path, other.path) {
				return badInput("--%s: %s is %s, which would be lost; name another file", name, path, other.role)
			}
		}
		taken = append(taken, usedFile{path, "also the file of --" + name})
	}
	return nil
}

// usedFile is a file that a command reads or writes.
type usedFile struct{ path, role string }

func inputsOf(desc worldfile.World) []usedFile {
	inputs := []usedFile{{desc.Path, "the world file"}}
	for _, certificate := range certificatesOf(desc) {
		path := certificate.Path
		if path == "" {
			continue
		}
		if !filepath.IsAbs(path) {
			path = filepath.Join(filepath.Dir(desc.Path), path)
		}
		inputs = append(inputs, usedFile{path, "a certificate or key of the world"})
	}
	return inputs
}

func certificatesOf(desc worldfile.World) (all []worldfile.PEM) {
	addServer := func(server worldfile.RADIUS) {
		all = append(all, server.CACert, server.ServerCert, server.PrivateKey)
	}
	for _, ap := range desc.AccessPoints {
		addServer(ap.RADIUS)
	}
	for _, step := range desc.Steps {
		if add, ok := step.Action.(worldfile.Add); ok {
			addServer(add.AccessPoint.RADIUS)
		}
	}
	for _, device := range desc.Devices {
		for _, network := range device.Networks {
			all = append(all, network.EAP.CACert, network.EAP.ClientCert, network.EAP.PrivateKey)
		}
	}
	return all
}
