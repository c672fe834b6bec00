package text

import (
	"bytes"
	"encoding/binary"
	"errors"
	"unicode/utf16"
	"unicode/utf8"
)

// decode returns data as UTF-8, with its byte-order mark if it has one.
func decode(data []byte) (string, error) {
	begins := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case begins("PK\x03\x04"), begins("\xd0\xcf\x11\xe0"):
		return "", errors.New("this is a workbook or an archive; save it as plain text or CSV")
	case isGzip(data):
		return "", errors.New("this file is compressed twice; unpack it first")
	case begins("\xfd7zXZ\x00"), begins("\x28\xb5\x2f\xfd"), begins("BZh91AY&SY"):
		return "", errors.New("this file is compressed, and not by gzip; unpack it first")
	case begins("\xff\xfe\x00\x00"):
		return decodeUTF32(data, binary.LittleEndian)
	case begins("\x00\x00\xfe\xff"):
		return decodeUTF32(data, binary.BigEndian)
	case begins("\xff\xfe"), mostlyZero(data, 1):
		return decodeUTF16(data, binary.LittleEndian)
	case begins("\xfe\xff"), mostlyZero(data, 0):
		return decodeUTF16(data, binary.BigEndian)
	case utf8.Valid(data):
		return string(data), nil
	}
	return decodeLatin1(bytes.TrimPrefix(data, []byte("\ufeff"))), nil
}

// mostlyZero reports whether most even (parity 0) or odd bytes are zero, as
// the high bytes are in UTF-16 that holds mainly digits.
func mostlyZero(data []byte, parity int) bool {
	zeros := 0
	for i := parity; i < len(data); i += 2 {
		if data[i] == 0 {
			zeros++
		}
	}
	return zeros > len(data)/4
}

func decodeUTF16(data []byte, order binary.ByteOrder) (string, error) {
	if len(data)%2 != 0 {
		return "", errors.New("the UTF-16 text ends in the middle of a character")
	}
	units := make([]uint16, len(data)/2)
	for i := range units {
		units[i] = order.Uint16(data[2*i:])
	}
	return string(utf16.Decode(units)), nil
}

func decodeUTF32(data []byte, order binary.ByteOrder) (string, error) {
	if len(data)%4 != 0 {
		return "", errors.New("the UTF-32 text ends in the middle of a character")
	}
	text := make([]byte, 0, len(data)/4)
	for i := 0; i < len(data); i += 4 {
		text = utf8.AppendRune(text, rune(order.Uint32(data[i:])))
	}
	return string(text), nil
}

// decodeLatin1 stands in for every legacy code page: they agree on digits and
// separators, so a wrong guess can only misspell a label.
func decodeLatin1(data []byte) string {
	text := make([]byte, 0, len(data))
	for _, b := range data {
		text = utf8.AppendRune(text, rune(b))
	}
	return string(text)
}
