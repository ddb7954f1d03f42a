// Package yamlfile reads users' YAML files strictly. Values keep their file and
// line, so that every complaint about one can say where it stands.
package yamlfile

import (
	"errors"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"

	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/textfile"
)

// Limits on a file.
const (
	MaxBytes    = 1 << 20
	MaxTokens   = 100_000 // keys, values and marks of punctuation
	MaxDepth    = 32      // levels of nesting
	MaxKeys     = 2_000   // keys in one mapping
	MaxKeyBytes = 200     // in one key
	MaxAliases  = 10_000  // uses of *name
	MaxValues   = 500_000 // values, with aliases expanded
)

// Load reads the file at path. All its errors are bad input.
func Load(path string) (*Node, error) {
	data, err := textfile.ReadBytes(path, MaxBytes)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse reads data, and calls it name in errors. A file with no content gives an Empty node.
func Parse(name string, data []byte) (root *Node, err error) {
	if len(data) > MaxBytes {
		return nil, usererr.New("%s is larger than the limit of %d MiB", name, MaxBytes>>20)
	}
	text, err := textfile.Decode(name, data)
	if err != nil {
		return nil, err
	}
	text = strings.ReplaceAll(text, "\u00a0", " ") // text pasted from a web page has no-break spaces
	r := reader{file: name, anchors: map[string]*Node{}}
	defer func() {
		// The parser panics on a few malformed files.
		if recover() != nil {
			root, err = nil, usererr.New("%s is not valid YAML", name)
		}
	}()
	tokens := lexer.Tokenize(text)
	for _, t := range tokens {
		if t.Type != token.CommentType && textfile.Garbled(t.Value) {
			return nil, r.at(t).Errorf("%q %s", shorten(t.Value), textfile.GarbledAdvice)
		}
	}
	if err := r.checkShape(tokens); err != nil {
		return nil, err
	}
	file, err := parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if err != nil {
		return nil, r.syntaxError(text, err)
	}
	root = &Node{File: name, Line: 1}
	for _, document := range file.Docs {
		if document.Body == nil || document.Body.Type() == ast.DirectiveType {
			continue
		}
		if root.Kind != Empty {
			return nil, r.at(document.Body.GetToken()).Errorf("a second YAML document starts here; a file holds one")
		}
		if root, err = r.value(document.Body, ""); err != nil {
			return nil, err
		}
	}
	return root, nil
}

type reader struct {
	file    string
	anchors map[string]*Node
	aliases int
}

func (r *reader) at(t *token.Token) *Node {
	return &Node{File: r.file, Line: t.Position.Line, size: 1}
}

func (r *reader) syntaxError(text string, err error) error {
	syntax, ok := errors.AsType[yaml.Error](err)
	if !ok || syntax.GetToken() == nil {
		return usererr.New("%s is not valid YAML: %w", r.file, err)
	}
	at := r.at(syntax.GetToken())
	lines := strings.Split(text, "\n")
	line := lines[min(max(at.Line, 1), len(lines))-1]
	if strings.HasPrefix(strings.TrimLeft(line, " "), "\t") {
		return at.Errorf("the line is indented with a tab; YAML needs spaces")
	}
	return at.Errorf("not valid YAML: %s, at %q; check the indentation, brackets and quotes",
		syntax.GetMessage(), shorten(strings.TrimSpace(line)))
}

// checkShape applies the limits on length, nesting and keys before the parser runs, since its time grows with their squares.
func (r *reader) checkShape(tokens token.Tokens) error {
	if len(tokens) > MaxTokens {
		return r.at(tokens[MaxTokens]).Errorf("the file has more than the limit of %d keys, values and marks", MaxTokens)
	}
	type block struct{ column, keys int }
	var blocks []block
	brackets := 0
	for _, t := range tokens {
		// The parser copies a key into every value beneath it.
		if t.Type == token.MappingValueType && t.Prev != nil && len(t.Prev.Value) > MaxKeyBytes {
			return r.at(t).Errorf("a key is longer than the limit of %d bytes", MaxKeyBytes)
		}
		switch t.Type {
		case token.SequenceStartType, token.MappingStartType:
			brackets++
		case token.SequenceEndType, token.MappingEndType:
			brackets = max(0, brackets-1)
		case token.SequenceEntryType, token.MappingValueType, token.MappingKeyType:
			if brackets > 0 {
				continue
			}
			column, isKey := t.Position.Column, t.Type == token.MappingValueType && t.Prev != nil
			if isKey {
				column = t.Prev.Position.Column
			}
			for len(blocks) > 0 && blocks[len(blocks)-1].column > column {
				blocks = blocks[:len(blocks)-1]
			}
			if len(blocks) == 0 || blocks[len(blocks)-1].column < column {
				blocks = append(blocks, block{column: column})
			}
			if top := &blocks[len(blocks)-1]; isKey {
				if top.keys++; top.keys > MaxKeys {
					return r.at(t).Errorf("a mapping has more than the limit of %d keys", MaxKeys)
				}
			}
		}
		if len(blocks)+brackets > MaxDepth {
			return r.at(t).Errorf("values are nested deeper than the limit of %d levels", MaxDepth)
		}
	}
	return nil
}

func (r *reader) value(source ast.Node, key string) (*Node, error) {
	n := r.at(source.GetToken())
	n.Key = key
	switch source := source.(type) {
	case *ast.NullNode:
	case *ast.AnchorNode:
		anchored, err := r.value(source.Value, key)
		r.anchors[source.Name.GetToken().Value] = anchored
		return anchored, err
	case *ast.AliasNode:
		name := source.Value.GetToken().Value
		if r.anchors[name] == nil {
			return nil, n.Errorf("*%s has no &%[1]s before it", shorten(name))
		}
		if r.aliases++; r.aliases > MaxAliases {
			return nil, n.Errorf("the file has more than the limit of %d aliases", MaxAliases)
		}
		alias := *r.anchors[name]
		alias.Line, alias.Key = n.Line, key
		return &alias, nil
	case *ast.TagNode:
		if !strings.HasPrefix(source.Start.Value, "!!") {
			return nil, n.Errorf("%s is a YAML tag; put text that starts with ! in quotes", shorten(source.Start.Value))
		}
		return r.value(source.Value, key)
	case *ast.MappingKeyNode:
		return r.value(source.Value, key)
	case *ast.SequenceNode:
		n.Kind = List
		for _, element := range source.Values {
			item, err := r.value(element, key)
			if err != nil {
				return nil, err
			}
			n.items = append(n.items, item)
			if err := n.grow(item); err != nil {
				return nil, err
			}
		}
	case *ast.MappingNode:
		return n, r.mapping(n, source.Values)
	case *ast.MappingValueNode:
		return n, r.mapping(n, []*ast.MappingValueNode{source})
	case *ast.LiteralNode:
		n.Kind, n.text = Scalar, strings.TrimSpace(source.Value.Value)
	default:
		n.Kind, n.text = Scalar, strings.TrimSpace(source.GetToken().Value)
	}
	return n, nil
}

func (n *Node) grow(child *Node) error {
	if n.size += child.size; n.size > MaxValues {
		return n.Errorf("with its aliases expanded, the file has more than the limit of %d values", MaxValues)
	}
	return nil
}

func (r *reader) mapping(n *Node, entries []*ast.MappingValueNode) error {
	n.Kind = Mapping
	lines := map[string]int{}
	var merged []*Node
	for _, entry := range entries {
		key, err := r.value(entry.Key, "")
		if err != nil {
			return err
		}
		if key.Kind != Scalar {
			return key.expected("a key")
		}
		if first, repeated := lines[key.text]; repeated {
			return key.Errorf("the key %q is repeated; it is on line %d too", shorten(key.text), first)
		}
		lines[key.text] = key.Line
		value, err := r.value(entry.Value, key.text)
		if err != nil {
			return err
		}
		if value.Kind == Empty {
			value.Line = key.Line
		}
		if err := n.grow(value); err != nil {
			return err
		}
		if entry.Key.IsMergeKey() {
			merged = slices.Clone(value.Items())
			continue
		}
		n.pairs = append(n.pairs, Pair{key.text, key, value})
	}
	// With <<, a mapping's own keys win, and then those of the first mapping merged.
	for _, other := range merged {
		pairs, err := other.Pairs()
		if err != nil {
			return err
		}
		for _, p := range pairs {
			if _, taken := lines[p.Name]; !taken {
				lines[p.Name] = p.Key.Line
				n.pairs = append(n.pairs, p)
			}
		}
	}
	return nil
}
