// Reads a film. Package film describes its JSON and the bytes of a frame.
// Positions here are metres from the arena's low corner, and NaN where there is none.

// With an unpacked length, each zero is followed by how many zeros it stands for.
function bytesOf(base64, unpacked = 0) {
  const text = atob(base64), bytes = new Uint8Array(unpacked || text.length);
  for (let from = 0, to = 0; from < text.length; from++) {
    bytes[to] = text.charCodeAt(from);
    to += unpacked && bytes[to] === 0 ? text.charCodeAt(++from) : 1;
  }
  return new DataView(bytes.buffer);
}

const pointAt = (bytes, at) => ({ x: bytes.getFloat32(at, true), y: bytes.getFloat32(at + 4, true) });
const known = point => !Number.isNaN(point.x);
const range = count => Array.from({ length: count }, (_, i) => i);
const clamp = (x, low, high) => Math.min(Math.max(x, low), high);

class Arena {
  constructor({ Low, High, Wraps, Walls }) {
    this.low = Low;
    this.wraps = Wraps;
    this.width = High.X - Low.X;
    this.height = High.Y - Low.Y;
    this.size = Math.max(this.width, this.height);
    this.walls = (Walls ?? []).map(wall => [this.point(wall.From), this.point(wall.To)]);
  }

  point({ X, Y }) { return { x: X - this.low.X, y: Y - this.low.Y }; }

  // The step from one point to another, the shorter way round a torus.
  offset(from, to) {
    const shorter = (d, period) => this.wraps ? d - period * Math.round(d / period) : d;
    return { x: shorter(to.x - from.x, this.width), y: shorter(to.y - from.y, this.height) };
  }

  // Whether a straight line can stand for the way between two recorded points.
  joins(a, b) { return Math.hypot(a.x - b.x, a.y - b.y) < this.size / 6; }
}

class Clip {
  constructor(scene, data) {
    Object.assign(this, { scene, data, bytes: bytesOf(data.Frames, data.Unpacked), path: data.Path && bytesOf(data.Path) });
    this.frameBytes = 20 + 8 * scene.estimates.length;
    this.layerAt = scene.layers.map(layer => {
      const at = this.frameBytes;
      this.frameBytes += 8 + Math.ceil(layer.Units.length / 2);
      return at;
    });
    this.length = this.bytes.byteLength / this.frameBytes;
    this.interval = data.Every * scene.data.Dt;
  }

  step(frame) { return this.bytes.getFloat64(frame * this.frameBytes, true) - this.data.First; }
  time(frame) { return this.scene.data.Origin + this.scene.data.Dt * this.step(frame); }

  // The recorded positions from one frame to another, with those of the finer path if there is one.
  trail(from, to) {
    [from, to] = [from, to].map(frame => clamp(frame, 0, this.length - 1));
    if (!this.path) return range(to - from + 1).map(i => this.rat(from + i));
    const [first, last] = [from, to].map(frame => Math.ceil(this.step(frame) / this.data.PathEvery));
    return [this.rat(from), ...range(last - first).map(i => pointAt(this.path, 8 * (first + i))), this.rat(to)];
  }

  rat(frame) { return pointAt(this.bytes, frame * this.frameBytes + 8); }
  heading(frame) { return this.bytes.getFloat32(frame * this.frameBytes + 16, true); }
  estimate(frame, which) { return pointAt(this.bytes, frame * this.frameBytes + 20 + 8 * which); }

  // The lowest and highest value that a layer's levels stand for in a frame.
  limits(frame, layer) {
    const { x, y } = pointAt(this.bytes, frame * this.frameBytes + this.layerAt[layer]);
    return [x, y];
  }

  activity(frame, layer) {
    const at = frame * this.frameBytes + this.layerAt[layer] + 8, [low, high] = this.limits(frame, layer);
    const values = new Float32Array(this.scene.layers[layer].Units.length);
    for (let i = 0; i < values.length; i++) {
      values[i] = low + (high - low) * (this.bytes.getUint8(at + (i >> 1)) >> 4 * (i & 1) & 15) / 15;
    }
    return values;
  }
}

class Scene {
  constructor(film, data) {
    Object.assign(this, { film, data, layers: data.Layers ?? [], estimates: data.Estimates ?? [], places: [] });
    this.goals = (data.Goals ?? []).map(goal => ({ name: goal.Name, radius: goal.Radius, ...film.arena.point(goal.At) }));
    this.clips = data.Clips.map(clip => new Clip(this, clip));
  }
}

class Film {
  constructor(data) {
    this.notes = data.Notes ?? [];
    this.arena = data.Arena && new Arena(data.Arena);
    this.scenes = (data.Scenes ?? []).map(scene => new Scene(this, scene));
    this.clips = this.scenes.flatMap(scene => scene.clips);
  }
}
