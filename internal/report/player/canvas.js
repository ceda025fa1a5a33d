// Elements, canvases and colours. Text enters the page only as text nodes, attributes or paint.

const ink = "#1a1a1a", grey = "#6b6b6b", faint = "#d9dde1", goalColour = "#009e73";
const estimateColours = ["#d55e00", "#8e44ad", "#b8860b", "#cc79a7"];

// The last of a scene's estimates is the one shown at first, and has the first colour.
const estimateColour = (scene, which) => estimateColours[scene.estimates.length - 1 - which];

// The colour of activity from -1 to 1: red below zero, and blue above.
function shade(value) {
  const t = Math.min(Math.abs(value), 1), [middle, end] = value < 0 ? [[226, 128, 96], [140, 30, 20]] : [[72, 152, 208], [8, 48, 107]];
  const [from, to, share] = t < 0.5 ? [[240, 243, 246], middle, 2 * t] : [middle, end, 2 * t - 1];
  return from.map((channel, i) => Math.round(channel + (to[i] - channel) * share));
}

function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

// A canvas under a title. It draws in CSS pixels.
class Panel {
  constructor(kind, title, detail = "") {
    this.canvas = element("canvas", { role: "img", "aria-label": title });
    this.detail = element("span", {}, detail);
    this.element = element("div", { class: `panel ${kind}` }, element("div", { class: "title" }, element("b", {}, title), " ", this.detail), this.canvas);
    this.pen = this.canvas.getContext("2d");
  }

  // Clears the canvas, and gives it the height that heightFor returns for its width.
  clear(heightFor) {
    const { canvas, pen } = this, ratio = devicePixelRatio;
    this.width = Math.max(canvas.clientWidth, 80);
    this.height = Math.round(heightFor(this.width));
    const [width, height] = [this.width, this.height].map(length => Math.round(length * ratio));
    if (canvas.width !== width || canvas.height !== height) {
      Object.assign(canvas, { width, height });
      canvas.style.height = `${this.height}px`;
    }
    pen.setTransform(ratio, 0, 0, ratio, 0, 0);
    pen.clearRect(0, 0, this.width, this.height);
    Object.assign(pen, { font: "11px system-ui, sans-serif", lineCap: "round", lineJoin: "round", textBaseline: "middle", globalAlpha: 1 });
  }

  line(points, colour, width = 1, dashes = []) {
    const { pen } = this;
    Object.assign(pen, { strokeStyle: colour, lineWidth: width });
    pen.setLineDash(dashes);
    pen.beginPath();
    for (const { x, y } of points) pen.lineTo(x, y);
    pen.stroke();
    pen.setLineDash([]);
  }

  dot({ x, y }, radius, colour) {
    this.pen.fillStyle = colour;
    this.pen.beginPath();
    this.pen.arc(x, y, radius, 0, 2 * Math.PI);
    this.pen.fill();
  }

  ring({ x, y }, radius, colour, width = 2) {
    Object.assign(this.pen, { strokeStyle: colour, lineWidth: width });
    this.pen.beginPath();
    this.pen.arc(x, y, radius, 0, 2 * Math.PI);
    this.pen.stroke();
  }

  diamond({ x, y }, size, colour) {
    this.line([[1, 0], [0, 1], [-1, 0], [0, -1], [1, 0]].map(([right, up]) => ({ x: x + size * right, y: y + size * up })), "#fff", 2);
    this.pen.fillStyle = colour;
    this.pen.fill();
  }

  text(text, x, y, textAlign = "left", fillStyle = grey, widest = undefined) {
    Object.assign(this.pen, { textAlign, fillStyle });
    this.pen.fillText(text, x, y, widest);
  }

  // An arrowhead, or a dot if the rat has no heading.
  rat(at, heading, size) {
    if (Number.isNaN(heading)) {
      this.dot(at, 0.6 * size + 1.5, "#fff");
      return this.dot(at, 0.6 * size, ink);
    }
    const corner = ([turn, length]) => ({ x: at.x + length * size * Math.cos(heading + turn), y: at.y - length * size * Math.sin(heading + turn) });
    this.line([[0, 1], [2.4, 0.9], [Math.PI, 0.3], [-2.4, 0.9], [0, 1]].map(corner), "#fff", 3);
    this.pen.fillStyle = ink;
    this.pen.fill();
  }
}

// A panel with time along it, which scrolls to keep the present frame in view.
class Strip extends Panel {
  // Sets the plot's box and the frames in it.
  scroll(clip, frame, height, left = 46) {
    this.clear(() => height + 22);
    this.box = { left, top: 2, width: this.width - left - 4, height };
    this.frames = Math.min(clip.length, Math.floor(this.box.width / 2));
    this.first = clamp(frame - Math.floor(0.7 * this.frames), 0, clip.length - this.frames);
  }

  xOf(frame) { return this.box.left + (frame - this.first + 0.5) * this.box.width / this.frames; }

  // Fades what is yet to come, and draws the axis and the present.
  finish(clip, frame) {
    const { left, top, width, height } = this.box, now = this.xOf(frame), bottom = top + height, end = this.xOf(frame + 0.5);
    this.pen.fillStyle = "rgb(255 255 255 / 0.55)";
    this.pen.fillRect(end, top, left + width - end, height);
    this.line([{ x: left, y: top }, { x: left, y: bottom }, { x: left + width, y: bottom }], faint);
    this.line([{ x: now, y: top }, { x: now, y: bottom }], ink);
    this.text(clock(clip, this.first), left, bottom + 11);
    this.text(clock(clip, this.first + this.frames - 1), left + width, bottom + 11, "right");
  }
}
