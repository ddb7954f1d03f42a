package yamlfile

import (
	"fmt"
	"strings"
	"testing"

	"hpvmicro/internal/base/usererr"
)

// flat writes a node on one line.
func flat(n *Node) string {
	var parts []string
	for _, item := range n.items {
		parts = append(parts, flat(item))
	}
	for _, p := range n.pairs {
		parts = append(parts, p.Name+"="+flat(p.Value))
	}
	if n.Kind == List || n.Kind == Mapping {
		return "(" + strings.Join(parts, " ") + ")"
	}
	return n.text
}

func TestFormsThatReadAlike(t *testing.T) {
	const want = "(a=007 b=(10-14 80%))"
	for _, text := range []string{
		"a: 007\nb: [10-14, 80%]",
		"\ufeff# a comment\r\n---\r\na: '007' # more\r\n\r\nb:\r\n- 10-14\r\n- 80%\r\n...\r\n",
		"%YAML 1.2\n---\na: !!str 007\nb:\n  - >\n    10-14\n  - \"80%\"\n---\n",
		`{"a": "007", "b": ["10-14", "80%"]}`,
		"a: 007\n<<: {a: 1, b: [10-14, 80%]}",
		"a:\u00a0007\nb:\n\u00a0\u00a0- 10-14\n\u00a0\u00a0- 80%",
		"# \xd3\xe3\xe0\xed\xe4\xe0\na: 007 # \x93\xfa\x96{\nb: [10-14, 80%]",
		"a:\t007\t\nb: [10-14,\t80%]  \n",
	} {
		if n, err := Parse("f", []byte(text)); err != nil {
			t.Errorf("%q: %v", text, err)
		} else if flat(n) != want {
			t.Errorf("%q reads as %s", text, flat(n))
		}
	}
}

func TestRefusals(t *testing.T) {
	bomb := "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n"
	var keys, stairs strings.Builder
	for i := range MaxKeys + 1 {
		fmt.Fprintf(&keys, "k%d: 1\n", i)
		if i < 40 {
			fmt.Fprintf(&stairs, "%*sk:\n", i, "")
			bomb += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i+1, strings.Repeat(fmt.Sprintf("*a%d, ", i), 10))
		}
	}
	for _, c := range [][2]string{
		{"a: 1\nb: 2\na: 3", `f:3: the key "a" is repeated; it is on line 1 too`},
		{"a: 1\r\n# note\r\n\r\nb: {c: 1, c: 2}", `f:4: the key "c" is repeated`},
		{"a: 1\n---\nb: 2", "f:3: a second YAML document"},
		{"a:\n\tb: 1", "f:2: the line is indented with a tab"},
		{"a: [1, 2\nb: 3", "not valid YAML"},
		{"a: 1\nb: \xd3\xe3\xe0\xed", "f:2: \"\ufffd\ufffd\ufffd\ufffd\" has characters that cannot be read; save the file as UTF-8"},
		{"a: Bénin\n\nb: {c: 'caf\xe9'}", "f:3: \"caf\ufffd\" has characters"},
		{"a: *b", "f:1: a: *b has no &b before it"},
		{"a: &a [*a]", "*a has no &a before it"},
		{"a: !include b", "is a YAML tag"},
		{bomb, "limit of 500000 values"},
		{"a: &a 1\nb: [" + strings.Repeat("*a, ", MaxAliases+1) + "]", "limit of 10000 aliases"},
		{strings.Repeat("[", 5000), "limit of 32 levels"},
		{strings.Repeat("- ", 5000), "limit of 32 levels"},
		{stairs.String(), "limit of 32 levels"},
		{strings.Repeat("k", 201) + ": 1", "limit of 200 bytes"},
		{strings.Repeat("-\n", MaxTokens+1), "limit of 100000 keys, values and marks"},
		{keys.String(), "limit of 2000 keys"},
		{strings.Repeat("#", MaxBytes+1), "limit of 1 MiB"},
	} {
		if _, err := Parse("f", []byte(c[0])); !usererr.Is(err) || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.40q gives %v, want %s", c[0], err, c[1])
		}
	}
}

func TestScalars(t *testing.T) {
	whole := func(n *Node) (any, error) { return n.Int(1, 200_000) }
	share := func(n *Node) (any, error) { return n.Share() }
	number := func(n *Node) (any, error) { return n.Float(0, 52) }
	choice := func(n *Node) (any, error) { return n.OneOf("female", "male") }
	truth := func(n *Node) (any, error) { return n.Bool() }
	for _, c := range []struct {
		read       func(*Node) (any, error)
		text, want string
	}{
		{whole, "100_000", "100000"}, {whole, "1e5", "100000"}, {whole, "010", "10"}, {whole, "2025.0", "2025"},
		{whole, "100.000", "f:2: k: expected a whole number without separators"}, {whole, "1.5", "f:2: k: expected a whole number"},
		{whole, "100,000", `f:2: k: expected a whole number, found "100,000"; write numbers with`},
		{whole, "0", "f:2: k: 0 is outside the range 1 to 200000"}, {whole, "1e30", "f:2: k: 1e30 is outside"},
		{whole, "", "f:2: k: expected a whole number, found nothing"}, {whole, "[1]", "f:2: k: expected a whole number, found a list"},
		{share, "7.1%", "0.071"}, {share, "80 %", "0.8"}, {share, "1", "1"}, {share, "80", "f:2: k: 80 is above 1; write 0.8 or 80%"},
		{share, "120%", "f:2: k: 120% is outside"}, {share, "-0.1", "f:2: k: -0.1 is outside"},
		{number, ".nan", "f:2: k: expected a number"}, {number, "NaN", "f:2: k: expected a number"}, {number, "-1", "f:2: k: -1 is outside"},
		{choice, "Female", "female"}, {choice, "femle", `f:2: k: "femle" is not one of female, male; did you mean "female"?`},
		{truth, "Yes", "true"}, {truth, "off", "false"}, {truth, "2", "f:2: k: expected true or false"},
	} {
		root, err := Parse("f", []byte("\nk: "+c.text+"\nz: 1"))
		if err != nil {
			t.Fatal(err)
		}
		value, err := c.read(root.pairs[0].Value)
		if err == nil && fmt.Sprint(value) != c.want || err != nil && !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("%q gives %v, %v; want %s", c.text, value, err, c.want)
		}
	}
}

func TestADocumentReadsBackTheSame(t *testing.T) {
	const text = `{a: [9-14, "x: y", "null", "", "#", "é \"q\" \\", "- 1", 80%, "a, b", "*z", -5%], "k: 1": , list: [{name: n, inner: [{x: 1}, {y: [1, 2]}]}, {z: {}}, plain]}`
	n, err := Parse("one.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	if again, err := Parse("two.yaml", []byte(n.Document())); err != nil || again.String() != n.String() || len(again.Get("a").Items()) != 11 || again.Get("a").Items()[5].text != `é "q" \` {
		t.Errorf("%v\n%s", err, n.Document())
	}
}
