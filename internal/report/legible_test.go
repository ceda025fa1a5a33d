package report

import (
	"bytes"
	"encoding/xml"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestControlCharactersAndBadBytesReachNoFile(t *testing.T) {
	const bad = "a\x00\x01\x1b\x7f\u0080\ufffe\uffff\xff\xed\xa0\x80z"
	axis, grid := Axis{Label: bad, Names: []string{bad}}, Map{Title: bad, Columns: 1, Values: []float64{1}}
	figure := Figure{Name: "names", Title: bad, Caption: bad, Stamp: bad, Panels: []Panel{
		{Title: bad, X: axis, Y: axis, Series: []Series{{Name: bad, X: []float64{0}, Y: []float64{0}}}, Rules: []Rule{{Name: bad + "2"}}},
		{Z: axis, Map: &grid},
		{Z: axis, Images: []Map{grid}},
		{Diagram: &Diagram{Boxes: []Box{{bad, []string{bad}}}, Arrows: []Arrow{{From: bad, To: bad, Label: bad}}}},
	}}
	dir := write(t, Page{Title: bad, Warnings: []string{bad}, Text: []string{bad}, Sections: []Section{
		{Title: bad, Text: []string{bad}, Table: [][]string{{bad}, {bad}}, Listing: bad, Figures: []Figure{figure}},
		{Title: bad, Link: bad},
	}})
	for _, name := range []string{PageFile, "figures/names.svg"} {
		saved, _ := os.ReadFile(filepath.Join(dir, name))
		if !utf8.Valid(saved) || bytes.ContainsAny(saved, "\x00\x01\x1b\x7f\u0080\ufffe\uffff") || !bytes.Contains(saved, []byte("a\ufffd")) {
			t.Errorf("%s holds a character that it may not, or lacks the text", name)
		}
		for decoder := xml.NewDecoder(bytes.NewReader(saved)); strings.HasSuffix(name, ".svg"); {
			if _, err := decoder.Token(); err == io.EOF {
				break
			} else if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
		}
	}
}
