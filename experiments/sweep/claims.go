package sweep

import (
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/folder"
	"github.com/ammon/ammon/internal/report"
)

const (
	claimsFile     = "claims.csv"
	claimsTextFile = "claims.md"
)

// Verdict is a claim, with the paper and the figure that it belongs to.
type Verdict struct {
	Paper, Figure string
	experiments.Claim
}

// writeClaims writes claims.csv for programs and claims.md for documents.
func writeClaims(f *folder.Folder, verdicts []Verdict, scope experiments.Scope) error {
	err := f.Write(claimsFile, func(w io.Writer) error {
		out := csv.NewWriter(w)
		writeRow(out, []string{"paper", "claim", "published", "measured", "holds", "tolerance", "figure", "note", "quick"})
		for _, v := range verdicts {
			writeRow(out, []string{
				v.Paper, v.Text, v.Published, v.Measured, strconv.FormatBool(v.Holds), v.Tolerance, v.Figure, v.Note, strconv.FormatBool(scope.Quick),
			})
		}
		return flush(out)
	})
	if err != nil {
		return err
	}
	var parts []string
	if scope.Quick {
		parts = append(parts, previewWarning+"\n")
	}
	for start, end := 0, 0; start < len(verdicts); start = end {
		for end < len(verdicts) && verdicts[end].Paper == verdicts[start].Paper {
			end++
		}
		parts = append(parts, claimsSection(verdicts[start].Paper, verdicts[start:end]).Markdown())
	}
	return f.Write(claimsTextFile, folder.Bytes([]byte(strings.Join(parts, "\n"))))
}

func claimsSection(title string, verdicts []Verdict) report.Section {
	if len(verdicts) == 0 {
		return report.Section{Title: title, Text: []string{"No claim rests on these figures."}}
	}
	s := report.Section{Title: title, Table: [][]string{{"Figure", "Claim", "Published", "Measured", "Tolerance", "Holds"}}, Prose: true}
	held := 0
	for i, v := range verdicts {
		holds, text := "no", v.Text
		if v.Holds {
			holds, held = "yes", held+1
		} else {
			s.Marked = append(s.Marked, i+1)
		}
		if v.Note != "" {
			text += " (" + strings.TrimSuffix(v.Note, ".") + ")"
		}
		s.Table = append(s.Table, []string{v.Figure, text, v.Published, v.Measured, v.Tolerance, holds})
	}
	s.Text = []string{fmt.Sprintf("Claims that hold: %d of %d.", held, len(verdicts))}
	return s
}
