package report

import (
	"image"
	"image/color"
	"math"
	"slices"

	imagedraw "golang.org/x/image/draw"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
)

// crisp is a canvas that enlarges images without blurring their cells, and draws a raster's marks on whole pixels.
type crisp struct {
	*vgimg.Canvas
	colour color.Color
	width  vg.Length
	dashed bool
}

func (c *crisp) SetColor(colour color.Color) {
	c.colour = colour
	c.Canvas.SetColor(colour)
}

func (c *crisp) SetLineWidth(width vg.Length) {
	c.width = width
	c.Canvas.SetLineWidth(width)
}

func (c *crisp) SetLineDash(dashes []vg.Length, offset vg.Length) {
	c.dashed = len(dashes) > 0
	c.Canvas.SetLineDash(dashes, offset)
}

// pixels returns those that a rectangle covers.
func (c *crisp) pixels(r vg.Rectangle) image.Rectangle {
	dots := func(x vg.Length) int { return int(math.Round(x.Dots(c.DPI()))) }
	height := c.Image().Bounds().Dy()
	return image.Rect(dots(r.Min.X), height-dots(r.Max.Y), dots(r.Max.X), height-dots(r.Min.Y))
}

func (c *crisp) DrawImage(r vg.Rectangle, img image.Image) {
	source := image.NewRGBA(img.Bounds())
	imagedraw.Draw(source, source.Rect, img, image.Point{}, imagedraw.Src)
	imagedraw.NearestNeighbor.Scale(c.Image(), c.pixels(r), source, source.Rect, imagedraw.Src, nil)
}

// Stroke takes a long path in pieces, since the time for one piece grows with the square of its strokes in a row of pixels.
func (c *crisp) Stroke(path vg.Path) {
	const piece = 32 // strokes
	if isRaster(path) {
		c.fillMarks(path)
		return
	}
	plain := !c.dashed && !slices.ContainsFunc(path, func(p vg.PathComp) bool { return p.Type != vg.MoveComp && p.Type != vg.LineComp })
	if !plain || len(path) < 8*piece {
		c.Canvas.Stroke(path)
		return
	}
	for first := 0; first < len(path)-1; first += piece {
		part := slices.Clone(path[first:min(first+piece+2, len(path))]) // pieces share a stroke, so that every corner is joined
		part[0].Type = vg.MoveComp
		c.Canvas.Stroke(part)
	}
}

func (c *crisp) fillMarks(path vg.Path) {
	paint := image.NewUniform(c.colour)
	for i := 0; i < len(path); i += 2 {
		from, to := path[i].Pos, path[i+1].Pos
		mark := c.pixels(box(from.X-c.width/2, from.Y, to.X+c.width/2, to.Y))
		mark.Max.X = max(mark.Max.X, mark.Min.X+1)
		imagedraw.Draw(c.Image(), mark, paint, image.Point{}, imagedraw.Over)
	}
}

// isRaster reports whether a path is many upright strokes and nothing else.
func isRaster(path vg.Path) bool {
	const many = 100
	for i := 0; i+1 < len(path); i += 2 {
		if path[i].Type != vg.MoveComp || path[i+1].Type != vg.LineComp || path[i].Pos.X != path[i+1].Pos.X {
			return false
		}
	}
	return len(path) >= 2*many && len(path)%2 == 0
}
