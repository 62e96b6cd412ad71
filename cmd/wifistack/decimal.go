package main

import (
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// decimalFlag is a number that stays decimal with zeros in front, which pflag alone would take for octal.
type decimalFlag struct{ pflag.Value }

func (f decimalFlag) Set(text string) error {
	if number, err := strconv.ParseUint(text, 10, 64); err == nil {
		text = strconv.FormatUint(number, 10)
	}
	return f.Value.Set(text)
}

// readNumbersAsDecimal changes the flags of a command and of those below it.
func readNumbersAsDecimal(cmd *cobra.Command) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if kind := flag.Value.Type(); kind == "int" || kind == "uint64" {
			flag.Value = decimalFlag{flag.Value}
		}
	})
	for _, below := range cmd.Commands() {
		readNumbersAsDecimal(below)
	}
}
