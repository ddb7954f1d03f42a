package yamlfile

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"hpvmicro/internal/base/usererr"
)

// Kind is the shape of a value.
type Kind int

// The kinds of value. A key with nothing after it, or with null, is Empty.
const (
	Empty Kind = iota
	Scalar
	List
	Mapping
)

// Node is a value in a file. Its methods' errors are bad input, and start with
// the file, line and key: `study.yaml:12: coverage: ...`.
type Node struct {
	Kind Kind
	File string
	Line int
	Key  string // that the value, or the list that holds it, stands under

	text  string
	items []*Node
	pairs []Pair
	size  int // values in all, with aliases expanded
}

// Pair is one entry of a mapping. Key is a scalar.
type Pair struct {
	Name       string // the key's text
	Key, Value *Node
}

// Fields holds a mapping's values by key. An absent key gives nil.
type Fields map[string]*Node

// FromText makes a scalar of text that came from elsewhere, such as a flag. Its errors start with source.
func FromText(source, text string) *Node {
	return &Node{Kind: Scalar, File: source, text: strings.TrimSpace(text)}
}

// Where returns the file and line, as `study.yaml:12`.
func (n *Node) Where() string {
	if n.Line == 0 {
		return n.File
	}
	return fmt.Sprintf("%s:%d", n.File, n.Line)
}

// Errorf returns a bad-input error about the value.
func (n *Node) Errorf(format string, args ...any) error {
	where := n.Where()
	if n.Key != "" {
		where += ": " + shorten(n.Key)
	}
	return usererr.New("%s: %w", where, fmt.Errorf(format, args...))
}

func (n *Node) expected(what string) error {
	found := [...]string{"nothing", strconv.Quote(shorten(n.text)), "a list", "keys and values"}[n.Kind]
	return n.Errorf("expected %s, found %s", what, found)
}

func shorten(text string) string {
	if letters := []rune(text); len(letters) > 60 {
		return string(letters[:60]) + "..."
	}
	return text
}

// Pairs returns a mapping's entries in the file's order, whatever their keys. Empty has none.
func (n *Node) Pairs() ([]Pair, error) {
	if n.Kind == Scalar && strings.Contains(n.text, ":") {
		return nil, fmt.Errorf("%w; put a space after each colon", n.expected("keys and values"))
	}
	if n.Kind != Mapping && n.Kind != Empty {
		return nil, n.expected("keys and values")
	}
	return n.pairs, nil
}

// Fields returns a mapping's values, and refuses a key that is not among allowed.
func (n *Node) Fields(allowed ...string) (Fields, error) {
	pairs, err := n.Pairs()
	if err != nil {
		return nil, err
	}
	fields := make(Fields, len(pairs))
	for _, p := range pairs {
		if !slices.Contains(allowed, p.Name) {
			hint := usererr.Suggest(p.Name, allowed)
			if strings.Contains(p.Name, ":") {
				hint = "; put a space after the colon"
			}
			return nil, p.Key.Errorf("unknown key %q (allowed: %s)%s", shorten(p.Name), strings.Join(allowed, ", "), hint)
		}
		fields[p.Name] = p.Value
	}
	return fields, nil
}

// Require refuses a mapping that lacks one of keys.
func (n *Node) Require(keys ...string) error {
	for _, key := range keys {
		if !slices.ContainsFunc(n.pairs, func(p Pair) bool { return p.Name == key }) {
			return n.Errorf("the key %q is missing", key)
		}
	}
	return nil
}

// Items returns a list's values. Any other value counts as a list of one, and nil or Empty as a list of none.
func (n *Node) Items() []*Node {
	switch {
	case n == nil || n.Kind == Empty:
		return nil
	case n.Kind == List:
		return n.items
	}
	return []*Node{n}
}

// Text returns a scalar as it was written, so that 007 and 10-14 stay what they are.
func (n *Node) Text() (string, error) {
	if n.Kind != Scalar {
		return "", n.expected("a single value")
	}
	return n.text, nil
}

// OneOf returns the member of allowed that the scalar names, in any letter case.
func (n *Node) OneOf(allowed ...string) (string, error) {
	choices := "one of " + strings.Join(allowed, ", ")
	if n.Kind != Scalar {
		return "", n.expected(choices)
	}
	if slices.Contains(allowed, n.text) {
		return n.text, nil
	}
	for _, name := range allowed {
		if strings.EqualFold(name, n.text) {
			return name, nil
		}
	}
	return "", n.Errorf("%q is not %s%s", shorten(n.text), choices, usererr.Suggest(n.text, allowed))
}

// Bool reads true, false, yes, no, on or off.
func (n *Node) Bool() (bool, error) {
	switch strings.ToLower(n.text) {
	case "true", "yes", "on":
		return true, nil
	case "false", "no", "off":
		return false, nil
	}
	return false, n.expected("true or false")
}

// Int reads a whole number from low to high.
func (n *Node) Int(low, high int) (int, error) {
	value, err := n.Int64(int64(low), int64(high))
	return int(value), err
}

// Int64 reads a decimal whole number from low to high. It takes 100_000 and 1e5 too.
func (n *Node) Int64(low, high int64) (int64, error) {
	value, err := strconv.ParseInt(strings.ReplaceAll(n.text, "_", ""), 10, 64)
	if err != nil {
		f, err := n.number(n.text, "a whole number")
		// 100.000 is a hundred thousand in much of the world.
		_, decimals, _ := strings.Cut(n.text, ".")
		switch {
		case err != nil:
			return 0, err
		case f != math.Trunc(f) || decimals == "000":
			return 0, n.expected("a whole number without separators")
		case math.Abs(f) > 1<<53:
			return 0, n.Errorf("%s is outside the range %d to %d", shorten(n.text), low, high)
		}
		value = int64(f)
	}
	if value < low || value > high {
		return 0, n.Errorf("%s is outside the range %d to %d", n.text, low, high)
	}
	return value, nil
}

// Float reads a finite number from low to high. Either bound may be infinite.
func (n *Node) Float(low, high float64) (float64, error) {
	value, err := n.number(n.text, "a number")
	switch {
	case err != nil:
		return 0, err
	case value < low && math.IsInf(high, 1):
		return 0, n.Errorf("%s is below the least allowed value, %g", n.text, low)
	case value < low || value > high:
		return 0, n.Errorf("%s is outside the range %g to %g", n.text, low, high)
	}
	return value, nil
}

// Share reads a share from 0 to 1, written as 0.8 or 80%.
func (n *Node) Share() (float64, error) {
	text, percent := strings.CutSuffix(n.text, "%")
	text = strings.TrimSpace(text)
	value, err := n.number(text, "a share such as 0.8 or 80%")
	if err != nil {
		return 0, err
	}
	switch {
	case percent:
		// Moving the decimal point, unlike dividing, makes 7.1% the very number that 0.071 is.
		value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'f', -1, 64)+"e-2", 64)
	case value > 1 && value <= 100:
		return 0, n.Errorf("%s is above 1; write %.6g or %s%%", text, value/100, text)
	}
	if value < 0 || value > 1 {
		return 0, n.Errorf("%s is outside the range 0 to 1 (0%% to 100%%)", n.text)
	}
	return value, nil
}

func (n *Node) number(text, what string) (float64, error) {
	value, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	switch {
	case err == nil && !math.IsNaN(value) && !math.IsInf(value, 0):
		return value, nil
	case strings.ContainsAny(text, ", '\u00a0\u202f") && strings.ContainsAny(text, "0123456789"):
		return 0, fmt.Errorf("%w; write numbers with a decimal point, and without thousands separators or units", n.expected(what))
	}
	return 0, n.expected(what)
}

// CheckVersion refuses a file whose key gives a format above newest. It must come before the check of the keys, since a newer format may have others.
func (n *Node) CheckVersion(key string, newest int) error {
	pairs, err := n.Pairs()
	if i := slices.IndexFunc(pairs, func(p Pair) bool { return p.Name == key }); i >= 0 {
		var version int
		if version, err = pairs[i].Value.Int(1, math.MaxInt32); err == nil && version > newest {
			return pairs[i].Value.Errorf("the file has version %d, and this program reads up to %d; install a newer hpvmicro", version, newest)
		}
	}
	return err
}
