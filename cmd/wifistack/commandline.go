package main

import (
	"path/filepath"
	"runtime"
	"strings"

	"github.com/wifistack/wifistack/emulator/shell"
	"github.com/wifistack/wifistack/internal/printable"
)

// quoteForShell returns text as one word to paste into this system's shell.
func quoteForShell(text string) string {
	if runtime.GOOS == "windows" {
		return quoteForWindows(text)
	}
	return quoteForUnix(text)
}

// quoteForUnix spells out inside $'...', where the shell reads it back, what a terminal must not be sent.
func quoteForUnix(text string) string {
	if printable.String(text) == text {
		return shell.Quote(text)
	}
	return "$'" + printable.String(strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace(text)) + "'"
}

// quoteForWindows writes a file's name so that both cmd and PowerShell read it. Where they cannot agree it writes
// for PowerShell, which is the default.
func quoteForWindows(name string) string {
	const plain = `abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./:\~`
	const activeInDoubleQuotes = "$`%\"“”„"
	name = printable.String(name)
	switch {
	case name != "" && strings.Trim(name, plain) == "":
		return name
	case !strings.ContainsAny(name, activeInDoubleQuotes):
		return `"` + name + `"`
	}
	// PowerShell takes each of these for a single quote.
	doubled := strings.NewReplacer("'", "''", "‘", "‘‘", "’", "’’", "‚", "‚‚", "‛", "‛‛")
	return "'" + doubled.Replace(name) + "'"
}

// expandWildcards does on Windows what other systems' shells have done already.
func expandWildcards(words []string) []string {
	if runtime.GOOS != "windows" {
		return words
	}
	var paths []string
	for _, word := range words {
		paths = append(paths, matchesOf(word)...)
	}
	return paths
}

// matchesOf returns the files that * and ? stand for, or else the word itself.
func matchesOf(word string) []string {
	pattern := strings.ReplaceAll(word, "[", "[[]") // on Windows a bracket is part of a name
	matches, _ := filepath.Glob(pattern)            // with that, no pattern is malformed
	if len(matches) == 0 {
		return []string{word}
	}
	return matches
}
