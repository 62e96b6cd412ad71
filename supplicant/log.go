package supplicant

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

// levelNames is indexed by [ctrl.Level].
var levelNames = []string{"EXCESSIVE", "MSGDUMP", "DEBUG", "INFO", "WARNING", "ERROR"}

// logger is wpa_printf: it writes to the device's log what is at or above the daemon's level.
type logger struct {
	proc      *sim.Process
	out       *zap.Logger
	level     ctrl.Level
	timestamp int // wpa_debug_timestamp: unless it is 0, each line starts with the time
}

func newLogger(p *sim.Process) *logger {
	return &logger{proc: p, out: p.Logger("wpa_supplicant"), level: ctrl.Info}
}

func (l *logger) Info(text string)  { l.print(ctrl.Info, zapcore.InfoLevel, text) }
func (l *logger) Warn(text string)  { l.print(ctrl.Warning, zapcore.WarnLevel, text) }
func (l *logger) Error(text string) { l.print(ctrl.Error, zapcore.ErrorLevel, text) }

// Detail is for the levels below Info. It formats nothing that would not be written.
func (l *logger) Detail(level ctrl.Level, format string, args ...any) {
	if l.shows(level) {
		l.print(level, zapcore.DebugLevel, fmt.Sprintf(format, args...))
	}
}

func (l *logger) shows(level ctrl.Level) bool { return level >= l.level }

func (l *logger) print(level ctrl.Level, priority zapcore.Level, text string) {
	if !l.shows(level) {
		return
	}
	if l.timestamp != 0 {
		now := l.proc.Scheduler().Wall()
		text = fmt.Sprintf("%d.%06d: %s", now.Unix(), now.Nanosecond()/1000, text)
	}
	// The device's log turns debug lines away, but the user has asked for these.
	entry := l.out.Check(zapcore.InfoLevel, text)
	if entry != nil {
		entry.Level = priority
		entry.Write()
	}
}

// logLevelCommand follows wpa_supplicant_ctrl_iface_log_level. The level is the whole daemon's.
func (d *Daemon) logLevelCommand(args string, hasArgs bool) string {
	if !hasArgs {
		return fmt.Sprintf("Current level: %s\nTimestamp: %d\n", levelNames[d.log.level], d.log.timestamp)
	}
	words := strings.Fields(args)
	if len(words) > 0 {
		level := slices.Index(levelNames, strings.ToUpper(words[0]))
		if level < 0 {
			return d.outcome("LOG_LEVEL", errors.New("the levels are "+strings.Join(levelNames, ", ")))
		}
		d.log.level = ctrl.Level(level)
	}
	if len(words) > 1 {
		d.log.timestamp, _ = strconv.Atoi(words[1]) // like atoi, a word is 0
	}
	return ctrl.OK
}
