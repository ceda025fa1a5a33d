package report

import (
	"embed"
	"html/template"
	"io/fs"
	"slices"
	"strings"
)

//go:embed player
var playerFiles embed.FS

// player is what a page needs to play films.
type player struct {
	Style  template.CSS
	Script template.JS
}

// playerFor returns nil if the page has no film.
func playerFor(p Page) (*player, error) {
	hasFilm := func(s Section) bool {
		return slices.ContainsFunc(s.Figures, func(f Figure) bool { return f.Film != "" })
	}
	if !slices.ContainsFunc(p.Sections, hasFilm) {
		return nil, nil
	}
	var script []byte
	// The files share one scope. Only the last does anything as it loads.
	for _, name := range []string{"film", "fields", "canvas", "arena", "layers", "estimates", "captions", "controls", "player"} {
		text, err := fs.ReadFile(playerFiles, "player/"+name+".js")
		if err != nil {
			return nil, err
		}
		script = append(script, text...)
	}
	style, err := fs.ReadFile(playerFiles, "player/player.css")
	return &player{template.CSS(style), template.JS(script)}, err
}

// FilmData returns the film's JSON in a form that cannot end its script element.
func (d drawn) FilmData() template.JS {
	return template.JS(strings.ReplaceAll(d.Film, "<", `\u003c`))
}
