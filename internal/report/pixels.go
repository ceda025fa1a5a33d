package report

import (
	"image"
	"image/color"
	"math"

	imagedraw "golang.org/x/image/draw"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
)

// crisp is a canvas that enlarges images without blurring their cells, and draws a raster's marks on whole pixels.
type crisp struct {
	*vgimg.Canvas
	colour color.Color
	width  vg.Length
}

func (c *crisp) SetColor(colour color.Color) {
	c.colour = colour
	c.Canvas.SetColor(colour)
}

func (c *crisp) SetLineWidth(width vg.Length) {
	c.width = width
	c.Canvas.SetLineWidth(width)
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

// Stroke fills a raster's marks itself, since the time that the usual way takes grows with the square of the marks in a row.
func (c *crisp) Stroke(path vg.Path) {
	if !isRaster(path) {
		c.Canvas.Stroke(path)
		return
	}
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
