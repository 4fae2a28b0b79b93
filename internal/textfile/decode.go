// Package textfile reads files as people save them, and says where a mistake stands.
//
// ReadFile and Decode turn any common encoding into plain text. ParseSheet gives the table
// of a CSV file or a workbook. ParseTOML gives a tree of Values that know their file, line and key, so that Value.Errorf reads
//
//	tanks.toml:12: blocks[2].count: expected a whole number, found "five"
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// ReadFile returns a file's bytes. It refuses a file of more than limit bytes, endless ones included.
func ReadFile(path string, limit int) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, FileError(path, err)
	}
	defer func() { _ = file.Close() }()
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s: this is a folder, not a file", path)
	} else if err == nil && info.Size() > int64(limit) {
		return nil, TooLarge(path, limit)
	}
	data, err := io.ReadAll(io.LimitReader(file, int64(limit)+1))
	if err != nil {
		return nil, FileError(path, err)
	}
	if len(data) > limit {
		return nil, TooLarge(path, limit)
	}
	return data, nil
}

// TooLarge is the error for a file of more than limit bytes.
func TooLarge(name string, limit int) error {
	return fmt.Errorf("%s: the file is larger than the limit of %d MB", name, limit>>20)
}

// FileError puts the path that the user gave before the cause of a failed file operation.
func FileError(path string, err error) error {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return fmt.Errorf("%s: %w", path, err)
}

// Decode returns the text of a file in UTF-8, with \n for every line end and no byte-order mark.
// It knows UTF-16 and UTF-32 with or without a mark, and reads a line that is not UTF-8 as Windows-1252.
func Decode(name string, data []byte) (string, error) {
	if wide := wideEncoding(data); wide != nil {
		var err error
		if data, err = wide.NewDecoder().Bytes(data); err != nil {
			return "", fmt.Errorf("%s: %w", name, err)
		}
	}
	text := strings.TrimRight(string(data), "\x00\x1a") // padding, and DOS's end of file
	if strings.Contains(text, "\r") {
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	if at := strings.IndexByte(text, 0); at >= 0 {
		return "", fmt.Errorf("%s:%d: this is not a text file: it holds a zero byte", name, 1+strings.Count(text[:at], "\n"))
	}
	text = strings.ReplaceAll(text, "\ufeff", "") // joined files have marks in the middle
	if utf8.ValidString(text) {
		return text, nil
	}
	var decoded strings.Builder
	for line := range strings.Lines(text) {
		if utf8.ValidString(line) {
			decoded.WriteString(line)
			continue
		}
		for i := range len(line) {
			decoded.WriteRune(charmap.Windows1252.DecodeByte(line[i]))
		}
	}
	return decoded.String(), nil
}

// wideEncoding recognises a byte-order mark, or the zero bytes of a first character that is ASCII.
func wideEncoding(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case len(data) < 2:
		return nil
	case starts("\xff\xfe\x00\x00") || bytes.HasPrefix(data[1:], []byte{0, 0, 0}):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff") || starts("\x00\x00\x00"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe") || data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff") || data[0] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}
