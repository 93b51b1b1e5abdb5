// Package textfile turns text, as editors and spreadsheets save it, into UTF-8.
package textfile

import (
	"bufio"
	"bytes"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// BOM is the byte-order mark in UTF-8.
const BOM = "\uFEFF"

// NewReader returns r without its byte-order mark, and in UTF-8 if it was in
// UTF-16 or UTF-32. Other bytes pass unchanged: see [Repair].
func NewReader(r io.Reader) *bufio.Reader {
	in := bufio.NewReaderSize(r, 64<<10)
	head, _ := in.Peek(4) // A read error shows again at the next read.
	if e := wideEncoding(head); e != nil {
		return bufio.NewReaderSize(e.NewDecoder().Reader(in), 64<<10)
	}
	if bytes.HasPrefix(head, []byte(BOM)) {
		_, _ = in.Discard(len(BOM)) // These bytes are buffered.
	}
	return in
}

// wideEncoding knows UTF-16 and UTF-32 by their marks, and UTF-16 also by the
// zero bytes of two ASCII characters.
func wideEncoding(head []byte) encoding.Encoding {
	if len(head) < 4 {
		return nil
	}
	switch h := string(head); {
	case h == "\xff\xfe\x00\x00", h == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case h[:2] == "\xff\xfe", h[0] != 0 && h[1] == 0 && h[2] != 0 && h[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case h[:2] == "\xfe\xff", h[0] == 0 && h[1] != 0 && h[2] == 0 && h[3] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// Repair returns data in UTF-8. Bytes that are not UTF-8 already are read in the
// Western Windows code page, and the assumption to list is returned with them.
func Repair(data []byte) (text []byte, assumption string) {
	if utf8.Valid(data) {
		return data, ""
	}
	text = make([]byte, 0, len(data)+len(data)/8)
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		text, data = utf8.AppendRune(text, r), data[size:]
	}
	return text, "text that is not UTF-8 is read as Windows-1252; if a name looks wrong, save the file as UTF-8"
}

// ReadAll reads r to its end, unless it is over the size limit.
func ReadAll(r io.Reader, size Limit) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, int64(size.Bytes)+1))
	if err == nil && len(data) > size.Bytes {
		return nil, size.Err()
	}
	return data, err
}

// UnixLines returns text with a line feed for every kind of line end.
func UnixLines(text []byte) []byte {
	return bytes.ReplaceAll(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
}
