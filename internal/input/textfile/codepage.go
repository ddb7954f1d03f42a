package textfile

import (
	"bytes"
	"iter"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// GarbledAdvice continues a sentence that begins with text for which [Garbled] holds.
const GarbledAdvice = "has characters that cannot be read; save the file as UTF-8"

// Garbled reports whether text holds U+FFFD, which [Decode] puts for each byte of unknown meaning.
// Callers refuse such text where they use it, so that a comment or an unused column stops nothing.
func Garbled(text string) bool { return strings.Contains(text, "\ufffd") }

// decodeUnmarked reads data that is not valid UTF-8, and that does not say what it is.
func decodeUnmarked(data []byte) []byte {
	balance := utf8Balance(data)
	switch {
	case balance <= 0 && isWestern(data):
		return []byte(windows1252(data))
	case balance >= 0:
		return bytes.ToValidUTF8(data, []byte("\ufffd"))
	}
	var text []byte
	done := 0
	for start, end := range highRuns(data) {
		text, done = append(text, data[done:start]...), end
		// Windows' one-byte code pages agree on the no-break space, the dashes and the ellipsis,
		// which occur in numbers and ages. In two-byte ones, no second byte is below '@'.
		if run := windows1252(data[start:end]); end == start+1 && strings.Contains("\u00a0–—…", run) && (end == len(data) || data[end] < '@') {
			text = append(text, run...)
		} else {
			text = append(text, strings.Repeat("\ufffd", end-start)...)
		}
	}
	return append(text, data[done:]...)
}

// utf8Balance tells UTF-8 with a stray byte from a code page, whose accents rarely form valid sequences.
func utf8Balance(data []byte) (balance int) {
	for _, r := range string(data) {
		if r == utf8.RuneError {
			balance--
		} else if r >= utf8.RuneSelf {
			balance++
		}
	}
	return balance
}

func windows1252(data []byte) string {
	var text strings.Builder
	for _, b := range data {
		text.WriteRune(charmap.Windows1252.DecodeByte(b))
	}
	return text.String()
}

// highRuns gives the start and end of each stretch of bytes beyond ASCII.
func highRuns(data []byte) iter.Seq2[int, int] {
	return func(yield func(start, end int) bool) {
		for end := 0; end < len(data); end++ {
			start := end
			for end < len(data) && data[end] >= utf8.RuneSelf {
				end++
			}
			if end > start && !yield(start, end) {
				return
			}
		}
	}
}

const (
	accented = `[À-ÖØ-öø-ÿŠŒŽšœžŸ]`
	symbol   = `[€‰¢£¥§©®°±²³µ¶¹¼½¾×÷ªº†‡™]`
)

// notWestern matches what other scripts, and UTF-8, come to in Windows-1252.
var notWestern = regexp.MustCompile(strings.Join([]string{
	"[\ufffd\u0080-\u009fƒˆ¤¦¨¬¯¸]", // undefined, or hardly ever typed
	accented + "{4}",
	"[à-öø-ÿ][À-ÖØ-Þ]",
	"[ÂÃ][^À-ÿ”’»…\u00a0]|â€|á[º»].", // UTF-8: accents, punctuation, Vietnamese
	symbol + "{3}",
	symbol + accented, // the other way round is a footnote or a trade mark
}, "|"))

// shortWord matches the only Western words without a plain letter, such as à and çà, with any quotes.
var shortWord = regexp.MustCompile("^[\u00a0«“„‘…]*" + accented + "{1,2}[\u00a0»”“’…]*$")

// isWestern reports whether data makes sense in Windows-1252, where accented letters are few and stand among plain ones.
func isWestern(data []byte) bool {
	isPlainLetter := func(at int) bool { return at >= 0 && at < len(data) && 'a' <= data[at]|0x20 && data[at]|0x20 <= 'z' }
	for start, end := range highRuns(data) {
		run := windows1252(data[start:end])
		if notWestern.MatchString(run) {
			return false
		}
		alone := !isPlainLetter(start-1) && !isPlainLetter(end)
		if alone && end-start > 2 && strings.ContainsFunc(run, unicode.IsLetter) && !shortWord.MatchString(run) {
			return false
		}
	}
	return true
}
