// Package locallog keeps the latest decisions of a class for dumpsys, and copies each to logcat.
//
// It models android.util.LocalLog. Android copies the lines to logcat only with verbose logging on.
package locallog

import (
	"fmt"
	"io"
	"time"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/internal/ring"
	"github.com/wifistack/wifistack/sim"
)

// Log is a bounded list of lines.
type Log struct {
	proc   *sim.Process
	logcat *zap.Logger
	limit  int
	lines  *ring.Buffer[line]
}

type line struct {
	at   time.Time
	text string
}

// New returns a log of at most limit lines, which logcat shows under tag.
func New(p *sim.Process, tag string, limit int) *Log {
	return &Log{proc: p, logcat: p.Logger(tag), limit: limit, lines: new(ring.Buffer[line])}
}

// As returns the same log for another class, whose lines logcat shows under its own tag.
func (l *Log) As(tag string) *Log {
	return &Log{proc: l.proc, logcat: l.proc.Logger(tag), limit: l.limit, lines: l.lines}
}

// Note adds a line, and returns it for the trace.
func (l *Log) Note(format string, args ...any) string {
	return l.add(zap.InfoLevel, fmt.Sprintf(format, args...))
}

// Warn is Note for what may explain a later failure.
func (l *Log) Warn(format string, args ...any) string {
	return l.add(zap.WarnLevel, fmt.Sprintf(format, args...))
}

func (l *Log) add(level zapcore.Level, text string) string {
	l.lines.PushLimit(line{l.proc.Scheduler().Wall(), text}, l.limit)
	l.logcat.Log(level, text)
	return text
}

// Dump writes the lines, oldest first.
func (l *Log) Dump(w io.Writer) {
	for _, line := range l.lines.Slice() {
		fmt.Fprintf(w, "%s - %s\n", line.at.Format("2006-01-02T15:04:05.000"), printable.String(line.text))
	}
}
