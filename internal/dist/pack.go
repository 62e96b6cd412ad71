package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"path"
	"time"
)

// modified is the time of every file, so that an archive does not depend on when it was made.
var modified = time.Date(2000, time.January, 1, 12, 0, 0, 0, time.UTC)

// packTar returns a .tar.gz file that unpacks into one folder.
func packTar(folder string, entries []entry) ([]byte, error) {
	var out bytes.Buffer
	compressor := gzip.NewWriter(&out)
	archive := tar.NewWriter(compressor)
	for _, e := range entries {
		err := archive.WriteHeader(&tar.Header{
			Name: path.Join(folder, e.name), Mode: int64(e.mode), Size: int64(len(e.data)), ModTime: modified,
		})
		if err != nil {
			return nil, err
		}
		_, err = archive.Write(e.data)
		if err != nil {
			return nil, err
		}
	}
	archiveErr := archive.Close()
	compressorErr := compressor.Close()
	return out.Bytes(), errors.Join(archiveErr, compressorErr)
}

// packZip is packTar for Windows.
func packZip(folder string, entries []entry) ([]byte, error) {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, e := range entries {
		header := &zip.FileHeader{Name: path.Join(folder, e.name), Method: zip.Deflate, Modified: modified}
		header.SetMode(e.mode)
		file, err := archive.CreateHeader(header)
		if err != nil {
			return nil, err
		}
		_, err = file.Write(e.data)
		if err != nil {
			return nil, err
		}
	}
	err := archive.Close()
	return out.Bytes(), err
}
