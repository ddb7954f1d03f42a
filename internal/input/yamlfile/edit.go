package yamlfile

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// These make changed copies of a value, which keep the lines of their parts for messages.

// Get returns a mapping's value, or nil.
func (n *Node) Get(key string) *Node {
	for i := 0; n != nil && i < len(n.pairs); i++ {
		if n.pairs[i].Name == key {
			return n.pairs[i].Value
		}
	}
	return nil
}

// With returns a mapping with a key set, or with nil without it. A value that is no mapping counts as an empty one.
func (n *Node) With(key string, value *Node) *Node {
	changed := &Node{Kind: Mapping, File: n.File, Line: n.Line, Key: n.Key, pairs: slices.Clone(n.pairs)}
	i := slices.IndexFunc(n.pairs, func(p Pair) bool { return p.Name == key })
	if value == nil {
		changed.pairs = slices.DeleteFunc(changed.pairs, func(p Pair) bool { return p.Name == key })
		return changed
	}
	own := *value
	own.Key = key
	if pair := (Pair{key, &Node{Kind: Scalar, File: value.File, Line: value.Line, text: key}, &own}); i >= 0 {
		changed.pairs[i] = pair
	} else {
		changed.pairs = append(changed.pairs, pair)
	}
	return changed
}

// WithItems returns a list in the place of n.
func (n *Node) WithItems(items ...*Node) *Node {
	return &Node{Kind: List, File: n.File, Line: n.Line, Key: n.Key, items: items}
}

// WithText returns a scalar in the place of n.
func (n *Node) WithText(text string) *Node {
	return &Node{Kind: Scalar, File: n.File, Line: n.Line, Key: n.Key, text: text}
}

// plain matches the text that means the same without quotes.
var plain = regexp.MustCompile(`^[\pL\pN]([\pL\pN_.%/ -]*[\pL\pN_.%])?$`)

// String writes the value as YAML, on one line.
func (n *Node) String() string {
	var parts []string
	for _, item := range n.items {
		parts = append(parts, item.String())
	}
	for _, p := range n.pairs {
		parts = append(parts, p.Key.String()+": "+p.Value.String())
	}
	switch {
	case n.Kind == List:
		return "[" + strings.Join(parts, ", ") + "]"
	case n.Kind == Mapping:
		return "{" + strings.Join(parts, ", ") + "}"
	case n.Kind == Empty:
		return "null"
	case plain.MatchString(n.text) && !strings.EqualFold(n.text, "null"):
		return n.text
	}
	return strconv.Quote(n.text)
}

// Document writes a mapping as a file, with a line for each key and each mapping of a list.
func (n *Node) Document() string {
	var b strings.Builder
	n.writeBlock(&b, "", "")
	return b.String()
}

func (n *Node) writeBlock(b *strings.Builder, lead, indent string) {
	isMapping := func(n *Node) bool { return n.Kind == Mapping }
	holdsEntries := func(p Pair) bool { return slices.ContainsFunc(p.Value.items, isMapping) }
	if lead != "" && !slices.ContainsFunc(n.pairs, holdsEntries) {
		b.WriteString(lead + n.String() + "\n")
		return
	}
	for _, p := range n.pairs {
		if b.WriteString(lead + p.Key.String() + ":"); !holdsEntries(p) {
			b.WriteString(" " + p.Value.String() + "\n")
		} else {
			b.WriteString("\n")
			for _, item := range p.Value.items {
				item.writeBlock(b, indent+"  - ", indent+"    ")
			}
		}
		lead = indent
	}
}
