package config

import (
	"encoding/base64"
	"errors"
	"slices"
	"strings"
)

func blobHeader(name string) string { return "blob-base64-" + name + "={\n" }

// Blob returns the bytes that a setting names as blob://NAME, and whether there are any.
func (c *Config) Blob(name string) (data []byte, ok bool) {
	for _, block := range slices.Backward(c.blocks) {
		if body, found := strings.CutPrefix(block, blobHeader(name)); found {
			data, err := decodeBlob(strings.TrimSuffix(body, "}\n"))
			return data, err == nil
		}
	}
	return nil, false
}

// SetBlob adds a blob, or replaces the one of that name.
func (c *Config) SetBlob(name string, data []byte) error {
	const lineLength = 72
	header := blobHeader(name)
	if name == "" || len(data) == 0 || strings.Contains(name, "=") || !survives(strings.TrimSuffix(header, "\n")) {
		return errors.New("a blob needs some bytes, and a name without =, # or a line break")
	}
	var block strings.Builder
	block.WriteString(header)
	for line := range slices.Chunk(base64.StdEncoding.AppendEncode(nil, data), lineLength) {
		block.WriteString(string(line) + "\n")
	}
	c.blocks = slices.DeleteFunc(c.blocks, func(old string) bool { return strings.HasPrefix(old, header) })
	c.blocks = append(c.blocks, block.String()+"}\n")
	return nil
}

func decodeBlob(text string) ([]byte, error) {
	return base64.StdEncoding.DecodeString(strings.Join(strings.Fields(text), ""))
}
