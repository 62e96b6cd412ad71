package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"
	"golang.org/x/term"

	"github.com/wifistack/wifistack/internal/outfile"
	"github.com/wifistack/wifistack/internal/printable"
)

// outputs are the files that a command writes. They are created before the job
// starts, so that a bad path costs nothing, and closed however it ends.
type outputs []io.Closer

// create opens the file that a flag names. It returns nil if the flag is unset.
func (o *outputs) create(flag, path string) (io.Writer, error) {
	if path == "" {
		return nil, nil
	}
	file, err := outfile.Create(path)
	if err != nil {
		return nil, badInput("--%s: %w", flag, err)
	}
	*o = append(*o, file)
	return file, nil
}

// close is deferred with the address of the command's result.
func (o *outputs) close(result *error) {
	for _, file := range *o {
		*result = errors.Join(*result, file.Close())
	}
}

// buffered runs write on a buffer in front of out, and returns the first error.
func buffered(out io.Writer, write func(io.Writer) error) error {
	buffer := bufio.NewWriter(out)
	if err := write(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// takesEscapes makes a terminal ready for colours and editing, and reports whether w is one that is.
func takesEscapes(w io.Writer) bool { return isTerminal(w) && enableEscapes(w.(*os.File)) }

func wantsColour(w io.Writer) bool {
	return os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" && takesEscapes(w)
}

// forReading returns w, or for a terminal a writer that keeps a right-to-left SSID from reordering its line.
func forReading(w io.Writer) io.Writer {
	if isTerminal(w) {
		return anchoring{w}
	}
	return w
}

type anchoring struct{ terminal io.Writer }

func (a anchoring) Write(text []byte) (int, error) {
	_, err := io.WriteString(a.terminal, printable.Anchor(string(text)))
	if err != nil {
		return 0, err
	}
	return len(text), nil
}

// logLevel is the value of --log.
type logLevel struct{ level *zapcore.Level }

func (l *logLevel) Type() string { return "level" }

func (l *logLevel) String() string {
	if l.level == nil {
		return ""
	}
	return l.level.String()
}

func (l *logLevel) Set(text string) error {
	level, err := zapcore.ParseLevel(text)
	if err != nil || text == "" || level > zapcore.ErrorLevel {
		return fmt.Errorf("expected debug, info, warn or error")
	}
	l.level = &level
	return nil
}

// core returns what writes the devices' logs to w, or nil if --log is unset.
func (l *logLevel) core(w io.Writer) zapcore.Core {
	if l.level == nil {
		return nil
	}
	config := zap.NewDevelopmentEncoderConfig()
	config.EncodeTime = zapcore.TimeEncoderOfLayout("15:04:05.000")
	return zapcore.NewCore(zapcore.NewConsoleEncoder(config), zapcore.AddSync(w), *l.level)
}
