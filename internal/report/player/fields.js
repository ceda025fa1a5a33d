// Finds where each unit of a layer is drawn.

// Returns { points, by }, or null if the layer cannot be laid out by place.
function placesOf(scene, layer) {
  if (scene.places[layer] === undefined) scene.places[layer] = findPlaces(scene, layer);
  return scene.places[layer];
}

function findPlaces(scene, layer) {
  const { film } = scene, { Places, PlacedBy, Units } = scene.layers[layer];
  if (!film.arena) return null;
  if (Places) {
    const bytes = bytesOf(Places);
    return { points: Units.map((_, i) => pointAt(bytes, 8 * i)), by: PlacedBy };
  }
  // A phase in which the rat stays put borrows the fields of the latest in which it ran.
  for (const source of film.scenes.slice(0, film.scenes.indexOf(scene) + 1).reverse()) {
    const peaks = measurePeaks(source, layer);
    if (!peaks) continue;
    const byUnit = new Map(source.layers[layer].Units.map((unit, i) => [unit, peaks[i]]));
    if (!Units.every(unit => byUnit.has(unit))) return null;
    return { points: Units.map(unit => byUnit.get(unit)), by: `the places where they are most active in the frames of ${source.data.Name}` };
  }
  return null;
}

// The peak of each unit's smoothed map over a scene's frames, or null if the rat visits too few bins.
function measurePeaks(scene, layer) {
  const { arena } = scene.film, units = scene.layers[layer].Units.length;
  const side = arena.size / (Math.min(arena.width, arena.height) < arena.size / 4 ? 60 : 24);
  const bins = new Map();
  for (const clip of scene.clips.filter(clip => !clip.data.Excerpt)) {
    for (let frame = 0; frame < clip.length; frame++) {
      const at = clip.rat(frame);
      if (!known(at)) continue;
      const key = `${Math.floor(at.x / side)} ${Math.floor(at.y / side)}`;
      if (!bins.has(key)) bins.set(key, { ...at, frames: 0, sums: new Float64Array(units) });
      const bin = bins.get(key);
      bin.frames++;
      clip.activity(frame, layer).forEach((value, i) => { bin.sums[i] += value; });
    }
  }
  if (bins.size < 12) return null;
  const peaks = range(units).map(() => ({ x: NaN, y: NaN, rate: 0 }));
  for (const centre of bins.values()) {
    const sums = new Float64Array(units);
    let frames = 1; // so that a place seen once does not win by chance
    for (const bin of bins.values()) {
      const { x, y } = arena.offset(centre, bin), weight = Math.exp(-(x * x + y * y) / (2 * side * side));
      if (weight < 0.02) continue;
      frames += weight * bin.frames;
      for (let i = 0; i < units; i++) sums[i] += weight * bin.sums[i];
    }
    sums.forEach((sum, i) => { if (sum / frames > peaks[i].rate) peaks[i] = { x: centre.x, y: centre.y, rate: sum / frames }; });
  }
  return peaks;
}
