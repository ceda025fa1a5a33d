// Draws the decoded positions against the true one: as seen from the rat, and against time.

const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(share * values.length)];
const turned = ({ x, y }, angle) => ({ x: x * Math.cos(angle) - y * Math.sin(angle), y: x * Math.sin(angle) + y * Math.cos(angle) });

// For each estimate and frame, where the estimate lies from the running rat: x ahead of it, and y to its left.
// Returns null unless some estimate keeps near the rat, which in replay none does.
function offsetsFromRat(clip) {
  const { estimates, film: { arena } } = clip.scene;
  const offsets = estimates.map((_, which) => range(clip.length).map(frame => turned(arena.offset(clip.rat(frame), clip.estimate(frame, which)), -clip.heading(frame))));
  const follows = list => quantile(list.filter(known).map(offset => Math.hypot(offset.x, offset.y)), 0.5) < arena.size / 7;
  return offsets.some(follows) ? offsets : null;
}

const leadFrames = 40;

// The mean of an estimate's latest offsets, as a position in the arena.
function meanLead(clip, offsets, frame) {
  const latest = offsets.slice(Math.max(0, frame + 1 - leadFrames), frame + 1).filter(known), rat = clip.rat(frame);
  const mean = axis => latest.reduce((sum, offset) => sum + offset[axis], 0) / latest.length;
  const lead = turned({ x: mean("x"), y: mean("y") }, clip.heading(frame));
  return { x: rat.x + lead.x, y: rat.y + lead.y };
}

function leadView(clip, offsets, shown) {
  const { scene } = clip, found = offsets.map(list => list.filter(known));
  const leads = found.map(list => quantile(list.map(offset => offset.x), 0.5));
  const reach = Math.max(scene.film.arena.size / 50, 1.2 * quantile(found.flat().map(offset => Math.hypot(offset.x, offset.y)), 0.8));
  const panel = new Panel("field lead", "From the rat", "median as a line");
  scene.estimates.forEach((name, which) => {
    if (found[which].length === 0) return;
    const lead = `${distance(Math.abs(leads[which]))} ${leads[which] < 0 ? "behind" : "ahead"}`;
    panel.element.append(element("div", { class: "median", style: `color: ${estimateColour(scene, which)}` }, `${name}: ${lead}`));
  });

  function draw(frame) {
    panel.clear(width => Math.min(0.72 * width, 220));
    const { width, height } = panel, scale = width / 2 / reach;
    const toScreen = ({ x, y }) => ({ x: width / 2 + x * scale, y: height / 2 - y * scale });
    const upright = (x, ...style) => panel.line([{ x: width / 2 + x * scale, y: 4 }, { x: width / 2 + x * scale, y: height - 16 }], ...style);
    upright(0, "#aaa", 1, [3, 3]);
    for (const which of shown()) {
      const colour = estimateColour(scene, which);
      offsets[which].forEach((offset, i) => panel.dot(toScreen(offset), 1.6, colour + (i <= frame ? "70" : "28")));
      upright(leads[which], colour, 2);
      panel.ring(toScreen(offsets[which][frame]), 6, colour, 2.5);
    }
    panel.rat(toScreen({ x: 0, y: 0 }), 0, 10);
    panel.pen.clearRect(0, height - 15, width, 15);
    panel.text(`−${distance(reach)}`, 2, height - 7);
    panel.text(`+${distance(reach)}`, width - 2, height - 7, "right");
  }

  return { element: panel.element, draw };
}

function timeView(clip, shown) {
  const { scene } = clip, { arena } = scene.film, height = 110;
  const [axis, length, low] = arena.width >= arena.height ? ["x", arena.width, arena.low.X] : ["y", arena.height, arena.low.Y];
  const panel = new Strip("strip", `Position along ${axis}`, "the rat as a line, and decoded as dots");

  function draw(frame) {
    panel.scroll(clip, frame, height);
    const { left, top } = panel.box, toScreen = (i, at) => ({ x: panel.xOf(i), y: top + 3 + (height - 6) * (1 - at[axis] / length) });
    for (let i = panel.first; i < panel.first + panel.frames; i++) {
      const before = Math.max(i - 1, panel.first), from = arena.joins(clip.rat(before), clip.rat(i)) ? before : i;
      for (const which of shown()) panel.dot(toScreen(i, clip.estimate(i, which)), 1.7, estimateColour(scene, which));
      panel.line([from, i].map(k => toScreen(k, clip.rat(k))), ink, 1.5);
    }
    panel.text(`${rounded(low + length)} m`, left - 5, top + 5, "right", grey, left - 6);
    panel.text(`${rounded(low)} m`, left - 5, top + height - 5, "right", grey, left - 6);
    panel.finish(clip, frame);
  }

  return { element: panel.element, draw };
}
