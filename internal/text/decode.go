// Package text turns files as people save them into plain UTF-8, and writes
// and reads the vertex names of listings.
package text

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

const (
	byteOrderMark = '\uFEFF'
	endOfFileMark = '\x1A' // left behind by DOS tools
	chunkSize     = 64 << 10
)

// Decode returns data as UTF-8 with \n for line ends and no byte-order marks.
// It takes UTF-8, and UTF-16 or UTF-32 with or without a mark; a byte that is
// not UTF-8 is taken for Windows-1252, which extends Latin-1. Binary data is an
// error that names the line. The result may share memory with data.
func Decode(data []byte) ([]byte, error) {
	if IsClean(data) {
		return data, nil
	}
	return io.ReadAll(NewReader(bytes.NewReader(data)))
}

// NewReader returns a reader that does what Decode does, and passes on each
// piece of a stream as soon as it arrives.
func NewReader(r io.Reader) io.Reader {
	return &decoder{source: bufio.NewReaderSize(r, chunkSize), line: 1}
}

type decoder struct {
	source  *bufio.Reader
	unit    int // bytes in a code unit; 0 until the first read
	order   binary.ByteOrder
	ready   []byte // decoded, and not yet passed on
	scratch []byte
	afterCR bool
	line    int
	err     error
}

func (d *decoder) Read(p []byte) (int, error) {
	for len(d.ready) == 0 {
		if d.err != nil {
			return 0, d.err
		}
		d.err = d.fill()
	}
	n := copy(p, d.ready)
	d.ready = d.ready[n:]
	return n, nil
}

// fill decodes what has arrived, and waits only for a first whole character.
func (d *decoder) fill() error {
	if d.unit == 0 {
		d.detectEncoding()
	}
	for need := 1; ; need++ {
		_, err := d.source.Peek(need)
		data, _ := d.source.Peek(d.source.Buffered())
		used, fault := d.convert(data, err != nil)
		d.line += bytes.Count(d.ready, []byte{'\n'})
		if fault != nil {
			return &LineError{Line: d.line, Err: fault}
		}
		_, _ = d.source.Discard(used) // cannot fail: the bytes are buffered
		if used > 0 || err != nil {
			return err
		}
	}
}

// detectEncoding relies, where there is no mark, on an ASCII first character.
func (d *decoder) detectEncoding() {
	d.unit = 1
	head, _ := d.source.Peek(2) // an error comes again with the next read
	if len(head) < 2 {
		return
	}
	switch {
	case head[0] == 0xFF && head[1] == 0xFE, head[0] != 0 && head[1] == 0:
		d.unit, d.order = 2, binary.LittleEndian
		if head, _ = d.source.Peek(4); len(head) == 4 && head[2] == 0 && head[3] == 0 {
			d.unit = 4
		}
	case head[0] == 0xFE && head[1] == 0xFF, head[0] == 0 && head[1] != 0:
		d.unit, d.order = 2, binary.BigEndian
	case head[0] == 0 && head[1] == 0:
		d.unit, d.order = 4, binary.BigEndian
	}
}

// IsClean reports whether Decode would leave data as it is.
func IsClean(data []byte) bool {
	return bytes.IndexByte(data, '\r') < 0 && bytes.IndexByte(data, 0) < 0 &&
		bytes.IndexByte(data, endOfFileMark) < 0 && !bytes.ContainsRune(data, byteOrderMark) && utf8.Valid(data)
}

// convert sets d.ready from the whole characters of data, and returns their length.
func (d *decoder) convert(data []byte, last bool) (used int, err error) {
	if d.unit == 1 && !d.afterCR && IsClean(data) {
		d.ready = data
		return len(data), nil
	}
	out := d.scratch[:0]
	defer func() { d.ready, d.scratch = out, out }()
	for used < len(data) {
		r, size := rune(data[used]), 1
		if d.unit > 1 || r >= utf8.RuneSelf {
			r, size = d.character(data[used:], last)
		}
		switch {
		case size == 0 && last:
			return used, fmt.Errorf("the UTF-%d text ends in the middle of a character", 8*d.unit)
		case size == 0:
			return used, nil
		case r == 0 || !utf8.ValidRune(r):
			return used, errors.New("this is binary data, not text")
		case r == '\r':
			out = append(out, '\n')
		case r == '\n' && d.afterCR, r == byteOrderMark, r == endOfFileMark:
		default:
			out = utf8.AppendRune(out, r)
		}
		d.afterCR = r == '\r'
		used += size
	}
	return used, nil
}

// character decodes the start of data; the size is 0 if more must arrive first.
func (d *decoder) character(data []byte, last bool) (rune, int) {
	switch {
	case len(data) < d.unit:
		return 0, 0
	case d.unit == 4:
		return rune(d.order.Uint32(data)), 4
	case d.unit == 2:
		r := rune(d.order.Uint16(data))
		if !utf16.IsSurrogate(r) {
			return r, 2
		}
		if len(data) < 4 {
			return 0, 0
		}
		if pair := utf16.DecodeRune(r, rune(d.order.Uint16(data[2:]))); pair != utf8.RuneError {
			return pair, 4
		}
		return r, 2
	case !last && !utf8.FullRune(data):
		return 0, 0
	}
	if r, size := utf8.DecodeRune(data); size > 1 {
		return r, size
	}
	if r := charmap.Windows1252.DecodeByte(data[0]); r != utf8.RuneError {
		return r, 1
	}
	return rune(data[0]), 1 // the five gaps of the code page must stay distinct
}
