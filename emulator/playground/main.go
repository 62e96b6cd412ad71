// Command playground builds a static site that runs the stack in a browser:
//
//	go run ./emulator/playground DIR
//
// It needs Go and the module's source, and nothing else. Any file server can host DIR.
package main

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/wifistack/wifistack/emulator/playground/internal/site"
)

const usage = `usage: go run ./emulator/playground DIR

Builds the playground, a static site, in the folder DIR: one that is new, empty, or from an earlier build.
`

const done = `%s holds the playground, %.1f MB in all. Any file server can host it, such as this in that folder:
  python3 -m http.server --bind 127.0.0.1
`

func main() { os.Exit(run(os.Args[1:], os.Stdout, os.Stderr)) }

func run(args []string, stdout, stderr io.Writer) (status int) {
	if len(args) == 1 && (args[0] == "-h" || args[0] == "--help") {
		fmt.Fprint(stdout, usage)
		return 0
	}
	if len(args) != 1 || args[0] == "" || strings.HasPrefix(args[0], "-") {
		fmt.Fprint(stderr, usage)
		return 2
	}
	size, err := build(args[0], stderr)
	if err != nil {
		fmt.Fprintln(stderr, "playground:", err)
		return 1
	}
	fmt.Fprintf(stdout, done, args[0], float64(size)/1e6)
	return 0
}

func build(dir string, progress io.Writer) (size int, err error) {
	folder, err := site.Claim(dir)
	if err != nil {
		return 0, err
	}
	fmt.Fprintln(progress, "Compiling the stack for WebAssembly, which takes a minute the first time.")
	files, err := site.Build()
	if err != nil {
		return 0, err
	}
	return files.Size(), folder.Write(files)
}
