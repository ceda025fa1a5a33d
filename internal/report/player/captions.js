// The words that say what a clip shows, and what it leaves out.

const rounded = (x, digits = 3) => String(Number(x.toPrecision(digits)));
const duration = seconds => seconds < 1 ? `${rounded(1000 * seconds)} ms` : `${rounded(seconds, 4)} s`;
const distance = metres => metres < 1 ? `${rounded(100 * metres, 2)} cm` : `${rounded(metres)} m`;

// The time of a frame, with the digits that tell it from the next.
function clock(clip, frame) {
  return `${clip.time(frame).toFixed(clamp(Math.ceil(-Math.log10(clip.interval) + 0.2), 0, 6))} s`;
}

function layerDetail(layer, darkest) {
  const shown = layer.Units.length, count = shown < layer.Size ? `${shown} of ${layer.Size} units` : `${shown} unit${shown > 1 ? "s" : ""}`;
  return `${count}, darkest at ${rounded(darkest, 2)}${layer.Spiking ? ` spike${darkest > 1 ? "s" : ""}` : ""}`;
}

function describePosition(arena, at) {
  const digits = clamp(3 - Math.floor(Math.log10(arena.size)), 0, 8);
  return known(at) ? `${(at.x + arena.low.X).toFixed(digits)}, ${(at.y + arena.low.Y).toFixed(digits)} m` : "none";
}

// placedBy lists each layer that is laid out by place, as [name, where its places come from].
function describeClip(clip, placedBy) {
  const { Excerpt, Trial, Every, Exposure } = clip.data, { layers, data: { Dt, Omitted }, film } = clip.scene;
  const span = `from ${clock(clip, 0)} to ${clock(clip, clip.length - 1)}`;
  const sentences = [Excerpt ? `An excerpt, ${span}.` : `The whole ${Trial ? "trial" : "phase"}, ${span}.`];
  sentences.push(Every > 1 ? `Thinned to a frame every ${duration(clip.interval)}.` : `A frame every ${duration(Dt)}.`);
  if (layers.some(layer => layer.Spiking)) {
    sentences.push(Exposure < Every ? `A frame counts only the spikes of its last ${duration(Exposure * Dt)}.` : "A frame counts the spikes since the one before.");
  }
  for (const by of new Set(placedBy.map(([, by]) => by))) {
    sentences.push(`The units of ${placedBy.filter(layer => layer[1] === by).map(([name]) => name).join(", ")} are drawn at ${by}.`);
  }
  if (placedBy.length > 0 && layers.some(layer => layer.Spiking)) sentences.push(`There a spike fades over ${afterglow} frames.`);
  if (offsetsFromRat(clip)) sentences.push(`A ring is one decoding, and the diamond their mean offset from the rat over ${leadFrames} frames.`);
  if (film.arena && !Trial) sentences.push("The trail is blue, and the way ahead grey.");
  if (Omitted) sentences.push(`There is no room for the positions decoded from ${Omitted.join(", ")}.`);
  return [...sentences, "Activity is rounded to 16 levels in each frame.", ...film.notes].join(" ");
}
