package text

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
)

func isGzip(data []byte) bool { return bytes.HasPrefix(data, []byte("\x1f\x8b")) }

// unpack stops at MaxBytes, however much a small file would unpack to.
func unpack(packed []byte) ([]byte, error) {
	var data []byte
	r, err := gzip.NewReader(bytes.NewReader(packed))
	if err == nil {
		data, err = io.ReadAll(io.LimitReader(r, MaxBytes+1))
	}
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return nil, errors.New("the compressed file is cut short")
	case err != nil:
		return nil, fmt.Errorf("the compressed file is corrupt (%w)", err)
	case len(data) > MaxBytes:
		return nil, fmt.Errorf("the file unpacks to more than the limit of %d MiB", MaxBytes>>20)
	}
	return data, nil
}

func pack(w io.Writer, data []byte) error {
	packer := gzip.NewWriter(w)
	if _, err := packer.Write(data); err != nil {
		return err
	}
	return packer.Close()
}
