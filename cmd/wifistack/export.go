package main

import (
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/wifistack/wifistack/emulator/viewer"
)

// exportFlags name the files that a trace is written to.
type exportFlags struct {
	html, perfetto, mermaid string
	cmd                     *cobra.Command
}

func (f *exportFlags) register(cmd *cobra.Command) {
	f.cmd = cmd
	cmd.Flags().StringVar(&f.html, "html", "", "write the trace to `FILE` as an interactive page")
	cmd.Flags().StringVar(&f.perfetto, "perfetto", "", "write the trace to `FILE` as Trace Event JSON, for Perfetto")
	cmd.Flags().StringVar(&f.mermaid, "mermaid", "", "write the trace to `FILE` as a Mermaid sequence diagram")
}

func (f *exportFlags) any() bool { return f.html != "" || f.perfetto != "" || f.mermaid != "" }

// create opens the files, and returns what writes a trace to all of them.
func (f *exportFlags) create(files *outputs) (func(viewer.Trace) error, error) {
	var writers []func(viewer.Trace) error
	for _, format := range []struct {
		flag, path string
		write      func(io.Writer, viewer.Trace) error
	}{
		{"html", f.html, viewer.WriteHTML},
		{"perfetto", f.perfetto, viewer.WritePerfetto},
		{"mermaid", f.mermaid, f.writeMermaid},
	} {
		file, err := files.create(format.flag, format.path)
		if err != nil {
			return nil, err
		}
		if file == nil {
			continue
		}
		writers = append(writers, func(t viewer.Trace) error {
			if err := buffered(file, func(out io.Writer) error { return format.write(out, t) }); err != nil {
				return fmt.Errorf("--%s: %w", format.flag, err)
			}
			return nil
		})
	}
	return func(t viewer.Trace) (err error) {
		for _, write := range writers {
			err = errors.Join(err, write(t))
		}
		return err
	}, nil
}

// mermaidLimit is Mermaid's default maxTextSize, which a diagram cannot raise for itself.
const mermaidLimit = 50_000

// writeMermaid writes the whole diagram, and warns if Mermaid would refuse it.
func (f *exportFlags) writeMermaid(out io.Writer, t viewer.Trace) error {
	var length utf16Length
	err := viewer.WriteMermaid(io.MultiWriter(out, &length), t)
	if err == nil && length > mermaidLimit {
		complain(f.cmd, fmt.Errorf("--mermaid: the diagram has %d characters, and Mermaid draws none of more than %d; "+
			"raise maxTextSize where it is drawn, trace less, or use --html", length, mermaidLimit))
	}
	return err
}

// utf16Length counts the UTF-8 that is written to it as JavaScript would.
type utf16Length int

func (n *utf16Length) Write(text []byte) (int, error) {
	const fourBytes = 0xf0 // such a character is a pair of surrogates
	for _, b := range text {
		if utf8.RuneStart(b) {
			*n++
		}
		if b >= fourBytes {
			*n++
		}
	}
	return len(text), nil
}
