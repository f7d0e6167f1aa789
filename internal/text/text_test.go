package text

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestDecode(t *testing.T) {
	const saved, want = "a é\r\n𝔾\r\r\nb\n", "a é\n𝔾\n\nb\n"
	files := map[string]string{
		saved:                        want,
		"\uFEFF" + saved + "\x1a":    want,
		"a\n\uFEFFb":                 "a\nb",
		"caf\xe9 \x80\x81 é \xc3":    "café €\u0081 é Ã",
		"":                           "",
		strings.Repeat("é\r\n", 1e5): strings.Repeat("é\n", 1e5),
	}
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		for _, mark := range []string{"", "\uFEFF"} {
			narrow, _ := binary.Append(nil, order, utf16.Encode([]rune(mark+saved)))
			wide, _ := binary.Append(nil, order, []rune(mark+saved))
			files[string(narrow)], files[string(wide)] = want, want
		}
	}
	for file, want := range files {
		got, err := Decode([]byte(file))
		require.NoError(t, err)
		assert.Equal(t, want, string(got))
		got, err = io.ReadAll(NewReader(iotest.OneByteReader(strings.NewReader(file))))
		require.NoError(t, err)
		assert.Equal(t, want, string(got))
	}
}

func TestDecodeRefusesWhatIsNotText(t *testing.T) {
	for file, want := range map[string]string{
		"ab\ncd\x00":                 "f:2: this is binary data, not text",
		"\xff\xfea\x00b":             "f:1: the UTF-16 text ends in the middle of a character",
		"\xff\xfe\x00\xd8a\x00b\x00": "f:1: this is binary data, not text",
	} {
		_, err := Decode([]byte(file))
		assert.EqualError(t, Locate("f", err), want)
	}
}

func TestLocateKeepsTheCause(t *testing.T) {
	cause := errors.New("cause")
	assert.ErrorIs(t, Locate("f", Errorf(3, "%w", cause)), cause)
	assert.EqualError(t, Locate("f", cause), "f: cause")
	assert.EqualError(t, Locate("", Errorf(3, "cause")), "line 3: cause")
	assert.NoError(t, Locate("f", nil))
}

func TestItems(t *testing.T) {
	items, err := AppendItems(nil, ` {1-2, "a b"-é} | 7;"-1"`)
	require.NoError(t, err)
	assert.Equal(t, []Item{{"1", "2", true}, {"a b", "é", true}, {U: "7"}, {U: "-1"}}, items)
	assert.Equal(t, `é-"a\tb"`, QuoteEdge("é", "a\tb"))
	for _, line := range []string{"a-b-c", "a-", "-1", `"a`, `a"b"`, `"a"b`, `"\q"`} {
		_, err := AppendItems(nil, line)
		assert.Error(t, err, line)
	}
}

func FuzzQuoteReadsBack(f *testing.F) {
	f.Add("a-b", "")
	f.Add("\x1b[0m\xff", "(0, 1)\u00a0'")
	f.Fuzz(func(t *testing.T, u, v string) {
		_, _ = AppendItems(nil, u)
		items, err := AppendItems(nil, QuoteEdge(u, v)+" "+Quote(u))
		require.NoError(t, err)
		assert.Equal(t, []Item{{u, v, true}, {U: u}}, items)
	})
}

func FuzzDecodeIgnoresPieces(f *testing.F) {
	f.Add([]byte("é\r\n\xe9\r"))
	f.Add([]byte("\xff\xfea\x00\x35\xd8\x3e\xdd"))
	f.Fuzz(func(t *testing.T, data []byte) {
		whole, err := Decode(data)
		pieces, pieceErr := io.ReadAll(NewReader(iotest.OneByteReader(bytes.NewReader(data))))
		assert.Equal(t, err, pieceErr)
		assert.Equal(t, string(whole), string(pieces))
		assert.True(t, utf8.Valid(whole))
	})
}
