package report

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"

	"git.sr.ht/~sbinet/gg"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// tile is something to draw, with the size that it needs.
type tile struct {
	width, height vg.Length
	draw          func(c draw.Canvas)
}

// columns returns how many panels stand side by side.
func (f Figure) columns() int {
	switch n := len(f.Panels); {
	case f.Columns > 0:
		return f.Columns
	case n == 4:
		return 2
	}
	return 3
}

// tiles lays out each panel, under its title.
func (f Figure) tiles() []tile {
	var tiles []tile
	for _, p := range f.Panels {
		width, height := vg.Length(290), vg.Length(220)
		alone := len(f.Panels) == 1 || f.Columns == 1
		if alone && slices.ContainsFunc(p.Series, func(s Series) bool { return s.Style == Raster }) {
			width = 600
		} else if alone {
			width, height = 420, 270
		}
		var t tile
		switch {
		case p.Diagram != nil:
			t = p.Diagram.tile()
		case len(p.Images) > 0:
			t = imagesTile(p, width+40)
		default:
			t = newChart(p).tile(width, height)
		}
		tiles = append(tiles, t.titled(p.Title, ink()))
	}
	return tiles
}

// titled returns the tile under a title, with a margin all round.
func (t tile) titled(title string, colour color.Color) tile {
	lines := wrap(title, titleSize, t.width)
	head := lineHeight * vg.Length(len(lines))
	if lines != nil {
		head += 6
	}
	return tile{t.width + 2*margin, t.height + head + 2*margin, func(c draw.Canvas) {
		style := lettering(titleSize, draw.XCenter, draw.YTop)
		style.Color = colour
		for i, line := range lines {
			c.FillText(style, vg.Point{X: c.Center().X, Y: c.Max.Y - margin - lineHeight*vg.Length(i)}, line)
		}
		t.draw(draw.Crop(c, margin, -margin, margin, -margin-head))
	}}
}

// gridOf sets tiles in this number of columns, each row aligned at its top.
func gridOf(tiles []tile, columns int) tile {
	whole := tile{width: 1, height: 1}
	var corners []vg.Point // measured down from the top left
	for row := range slices.Chunk(tiles, columns) {
		var x, height vg.Length
		for _, t := range row {
			corners = append(corners, vg.Point{X: x, Y: whole.height})
			x, height = x+t.width, max(height, t.height)
		}
		whole.width, whole.height = max(whole.width, x), whole.height+height
	}
	whole.draw = func(c draw.Canvas) {
		for i, t := range tiles {
			x, top := c.Min.X+corners[i].X, c.Max.Y-corners[i].Y
			t.draw(draw.Canvas{Canvas: c.Canvas, Rectangle: box(x, top-t.height, x+t.width, top)})
		}
	}
	return whole
}

// svg returns the tile as an svg element with the attributes.
func (t tile) svg(attributes string) string {
	width, height := vg.Length(math.Ceil(float64(t.width))), vg.Length(math.Ceil(float64(t.height)))
	canvas := &measured{Canvas: vgsvg.New(width, height)}
	fill(draw.New(canvas), color.White, box(0, 0, width, height).Path())
	t.draw(draw.Crop(draw.New(canvas), 0, t.width-width, height-t.height, 0))
	var out bytes.Buffer
	canvas.WriteTo(&out) // a buffer does not fail
	body := out.String()
	body = strings.NewReplacer(
		"font-family:Liberation Sans;", "font-family:Liberation Sans,Arial,Helvetica,sans-serif;",
		"<image ", `<image preserveAspectRatio="none" image-rendering="optimizeSpeed" style="image-rendering:pixelated" `,
	).Replace(body[strings.Index(body, "<g "):])
	parts := strings.Split(body, "<text ")
	for i, length := range canvas.lengths {
		parts[i+1] = fmt.Sprintf(`textLength="%.1f" lengthAdjust="spacingAndGlyphs" `, length) + parts[i+1]
	}
	body = strings.Join(parts, "<text ")
	return legible(fmt.Sprintf(`<svg %s width="%gpt" height="%gpt" viewBox="0 0 %[2]g %[3]g" stroke-linejoin="round">`+"\n%s", attributes, width, height, body))
}

// measured is a canvas that notes the length of each text, so that a viewer
// without the font can be told to fit its own into the same room.
type measured struct {
	*vgsvg.Canvas
	lengths []vg.Length
}

func (c *measured) FillString(face font.Face, at vg.Point, text string) {
	c.lengths = append(c.lengths, face.Width(text))
	c.Canvas.FillString(face, at, text)
}

func (t tile) writeSVG(w io.Writer) error {
	_, err := io.WriteString(w, `<?xml version="1.0" encoding="UTF-8"?>`+"\n"+
		t.svg(`xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"`))
	return err
}

func (t tile) writePNG(w io.Writer) error {
	const maxPixels = 6e6
	dpi := max(1, math.Floor(min(144, 72*math.Sqrt(maxPixels/float64(t.width*t.height)))))
	// Given only a size, vgimg would make the image twice.
	img := image.NewRGBA(image.Rect(0, 0, int(t.width.Dots(dpi)+0.5), int(t.height.Dots(dpi)+0.5)))
	pen := gg.NewContextForRGBA(img)
	pen.SetLineCapButt()
	pen.InvertY()
	canvas := &crisp{Canvas: vgimg.NewWith(vgimg.UseImageWithContext(img, pen), vgimg.UseDPI(int(dpi)))}
	t.draw(draw.New(canvas))
	return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, canvas.Image())
}
