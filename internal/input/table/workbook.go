package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strconv"
	"strings"

	"hpvmicro/internal/base/usererr"
)

// workbook is an xlsx file. Its XML is read here, since excelize's stream of rows passes over what a reader must not miss:
// a cell's number format, a formula without a result, and a sheet that ends early.
type workbook struct {
	name    string
	parts   map[string]*zip.File // by path, in lower case
	strings []string
	formats []numberFormat // by style
	// stale says that the program that wrote the file left its formulas to be calculated.
	stale bool
}

// parseWorkbook reads the start of each visible sheet, or only of the one that is named.
func parseWorkbook(name string, data []byte, only string) (*File, error) {
	book := &workbook{name: name, parts: map[string]*zip.File{}}
	sheets, err := book.load(data)
	if err != nil {
		return nil, book.unreadable(err)
	}
	file := &File{Name: name}
	var names []string
	found := false
	for _, sheet := range sheets {
		names = append(names, sheet.Name)
		if strings.EqualFold(sheet.Name, only) || only == "" && (sheet.State == "" || sheet.State == "visible") {
			found = true
			if err := file.add(reading{sheet: sheet.Name, scan: book.scanner(sheet)}); err != nil {
				return nil, err
			}
		}
	}
	switch {
	case !found && only != "":
		return nil, usererr.New("%s: there is no sheet %q; the sheets are %s", name, only, strings.Join(names, ", "))
	case len(file.readings) > 0:
		return file, nil
	case only == "" && len(sheets) > 1 || !found && len(sheets) > 0:
		return nil, usererr.New("%s: no visible sheet holds anything; to read a hidden one of %s, name it as in %q", name, List(names), name+"#"+names[0])
	}
	return nil, usererr.New("%s: the workbook is empty", name)
}

func (w *workbook) unreadable(cause error) error {
	return usererr.New("%s: not a readable .xlsx workbook (%v); unpack it if it is a zip archive, or save it again as .xlsx or CSV", w.name, cause)
}

type sheetEntry struct {
	Name  string `xml:"name,attr"`
	State string `xml:"state,attr"`
	ID    string `xml:"id,attr"`
	part  string
}

// load reads all that the sheets share, and lists those that hold cells.
func (w *workbook) load(data []byte) (sheets []sheetEntry, err error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, errors.New("it is cut short or damaged")
	}
	for _, part := range archive.File {
		w.parts[strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(part.Name, `\`, "/"), "/"))] = part
	}
	top, err := w.links("")
	if err != nil {
		return nil, err
	}
	var index struct {
		Sheets      []sheetEntry `xml:"sheets>sheet"`
		Calculation struct {
			OnLoad bool `xml:"fullCalcOnLoad,attr"`
		} `xml:"calcPr"`
	}
	main := top.ofKind("officeDocument", "xl/workbook.xml")
	if err := w.decode(main, &index); err != nil {
		return nil, err
	}
	w.stale = index.Calculation.OnLoad
	links, err := w.links(main)
	if err != nil {
		return nil, err
	}
	for _, sheet := range index.Sheets {
		for _, link := range links {
			if link.ID == sheet.ID && path.Base(link.Type) == "worksheet" {
				sheet.part = link.Target
				sheets = append(sheets, sheet)
				break
			}
		}
	}
	if part := links.ofKind("styles", "xl/styles.xml"); w.parts[part] != nil {
		var all styles
		if err := w.decode(part, &all); err != nil {
			return nil, err
		}
		w.formats = all.formats()
	}
	if part := links.ofKind("sharedStrings", "xl/sharedstrings.xml"); w.parts[part] != nil {
		err = each(w, part, "si", func(text *richText) bool {
			w.strings = append(w.strings, text.String())
			return true
		})
	}
	return sheets, err
}

// links are the parts to which one part refers.
type links []struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

func (w *workbook) links(from string) (links, error) {
	dir, base := path.Split(from)
	var all struct {
		Links links `xml:"Relationship"`
	}
	err := w.decode(dir+"_rels/"+base+".rels", &all)
	for i, link := range all.Links {
		target := strings.ToLower(strings.ReplaceAll(link.Target, `\`, "/"))
		if !path.IsAbs(target) {
			target = path.Join(dir, target)
		}
		all.Links[i].Target = strings.TrimPrefix(target, "/")
	}
	return all.Links, err
}

func (l links) ofKind(kind, usual string) string {
	for _, link := range l {
		if path.Base(link.Type) == kind {
			return link.Target
		}
	}
	return usual
}

func (w *workbook) open(name string) (io.ReadCloser, error) {
	switch part := w.parts[name]; {
	case part == nil:
		return nil, fmt.Errorf("it has no part %.80s", name)
	case part.UncompressedSize64 > maxBytes:
		return nil, fmt.Errorf("unpacked, its part %.80s is larger than the limit of %d MB", name, maxBytes>>20)
	default:
		return part.Open()
	}
}

func (w *workbook) decode(name string, into any) error {
	part, err := w.open(name)
	if err != nil {
		return err
	}
	defer part.Close() //nolint:errcheck // only read
	return damaged(name, xml.NewDecoder(part).Decode(into))
}

func damaged(part string, err error) error {
	if err != nil {
		return fmt.Errorf("its part %.80s is cut short or damaged: %w", part, err)
	}
	return nil
}

// each passes every element of a name in one part to visit, until that returns false.
func each[T any](w *workbook, name, element string, visit func(*T) bool) error {
	part, err := w.open(name)
	if err != nil {
		return err
	}
	defer part.Close() //nolint:errcheck // only read
	for decoder, begun := xml.NewDecoder(part), false; ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) && begun {
			return nil
		} else if err != nil {
			return damaged(name, err)
		}
		start, isStart := token.(xml.StartElement)
		if begun = begun || isStart; start.Name.Local != element {
			continue
		}
		var value T
		if err := decoder.DecodeElement(&value, &start); err != nil || !visit(&value) {
			return damaged(name, err)
		}
	}
}

// richText is text whose runs may have fonts of their own.
type richText struct {
	Text string `xml:"t"`
	Runs []struct {
		Text  string `xml:"t"`
		Align struct {
			Value string `xml:"val,attr"`
		} `xml:"rPr>vertAlign"`
	} `xml:"r"`
}

var escapedCharacter = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// String puts ^ before raised text, so that the mark of a footnote does not become another digit.
func (r *richText) String() string {
	var text strings.Builder
	text.WriteString(r.Text)
	for _, run := range r.Runs {
		if run.Align.Value == "superscript" && strings.TrimSpace(run.Text) != "" {
			text.WriteByte('^')
		}
		text.WriteString(run.Text)
	}
	return escapedCharacter.ReplaceAllStringFunc(text.String(), func(code string) string {
		r, _ := strconv.ParseInt(code[2:6], 16, 32) // the pattern admits only hexadecimal digits
		return string(rune(r))
	})
}
