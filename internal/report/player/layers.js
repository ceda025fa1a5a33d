// Draws a layer's activity, by place field or as a raster.

// Returns what maps a layer's values to colours. Nine frames in ten have no value beyond the darkest.
function colourScale(clip, layer) {
  const peaks = range(clip.length).map(frame => clip.activity(frame, layer).reduce((most, x) => Math.max(most, Math.abs(x)), 0))
    .filter(peak => peak > 0).sort((a, b) => a - b);
  const darkest = peaks[Math.floor(0.9 * peaks.length)] ?? 1;
  const spiking = clip.scene.layers[layer].Spiking;
  return { darkest, colour: value => shade(spiking && value > 0 ? 0.45 + 0.55 * value / darkest : value / darkest) };
}

const unitName = (layer, i) => layer.Names?.[i] ?? String(layer.Units[i]);

// Shows the name of the unit under the pointer. unitAt returns its place in the layer's Units, or -1.
function nameOnHover(panel, layer, unitAt) {
  panel.canvas.addEventListener("pointermove", event => {
    const i = unitAt(event.offsetX, event.offsetY);
    panel.canvas.title = i >= 0 && i < layer.Units.length ? `Unit ${unitName(layer, i)}` : "";
  });
}

const afterglow = 5; // frames

function fieldView(clip, which, places, shown) {
  const { scene } = clip, { arena } = scene.film, layer = scene.layers[which], scale = colourScale(clip, which);
  const placed = range(layer.Units.length).filter(i => known(places.points[i])), unplaced = layer.Units.length - placed.length;
  const panel = new FloorPanel("field", layer.Name, layerDetail(layer, scale.darkest) + (unplaced > 0 ? `, ${unplaced} with no field left out` : ""));
  let radius = 0;
  nameOnHover(panel, layer, (x, y) => places.points.map(panel.toScreen).findIndex(at => Math.hypot(at.x - x, at.y - y) <= radius));

  function draw(frame) {
    panel.fit(arena, 300);
    radius = clamp(0.52 * panel.scale * Math.sqrt(arena.width * arena.height / Math.max(placed.length, 1)), 2.5, 8);
    const values = clip.activity(frame, which), glow = values.map(value => Number(value !== 0));
    for (let age = 1; layer.Spiking && age < afterglow && age <= frame; age++) {
      clip.activity(frame - age, which).forEach((count, i) => {
        if (count > 0 && glow[i] === 0) [values[i], glow[i]] = [count, 1 - age / afterglow];
      });
    }
    // The most active unit is drawn last, where several share a place.
    for (const i of placed.sort((a, b) => glow[a] - glow[b] || Math.abs(values[a]) - Math.abs(values[b]) || a - b)) {
      const silent = values[i] === 0;
      panel.pen.globalAlpha = silent ? 1 : glow[i];
      panel.dot(panel.toScreen(places.points[i]), silent ? Math.max(1.5, radius / 3) : radius, silent ? faint : `rgb(${scale.colour(values[i])})`);
    }
    panel.pen.globalAlpha = 1;
    panel.walls(arena, 1);
    scene.estimates.forEach((name, k) => {
      const own = name === layer.Name || name.startsWith(`${layer.Name} (`);
      if (own || scene.layers.length === 1 && shown().includes(k)) panel.ring(panel.toScreen(clip.estimate(frame, k)), 6, estimateColour(scene, k), 2.5);
    });
    panel.rat(panel.toScreen(clip.rat(frame)), clip.heading(frame), 7);
  }

  return { element: panel.element, draw };
}

// Paints the whole clip, a pixel for each frame. Units that share a row show the most active of them.
function rasterImage(clip, which, rows, scale) {
  const image = new ImageData(clip.length, rows), row = new Float32Array(rows);
  for (let frame = 0; frame < clip.length; frame++) {
    row.fill(0);
    clip.activity(frame, which).forEach((value, i, all) => {
      const r = Math.floor(i * rows / all.length);
      if (Math.abs(value) > Math.abs(row[r])) row[r] = value;
    });
    row.forEach((value, r) => { if (value !== 0) image.data.set([...scale.colour(value), 255], 4 * ((rows - 1 - r) * clip.length + frame)); });
  }
  const canvas = element("canvas", { width: clip.length, height: rows });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

function rasterView(clip, which) {
  const layer = clip.scene.layers[which], units = layer.Units.length, scale = colourScale(clip, which);
  const rows = Math.min(units, 128), height = units <= 32 ? Math.max(24, 10 * units) : rows * Math.floor(256 / rows);
  const details = [layerDetail(layer, scale.darkest), layer.Order && `sorted by ${layer.Order}`, rows < units && "a row shows its most active unit"];
  const panel = new Strip("strip", layer.Name, details.filter(Boolean).join(", "));
  const image = rasterImage(clip, which, rows, scale);
  nameOnHover(panel, layer, (_, y) => Math.floor((1 - (y - panel.box.top) / height) * units));

  function draw(frame) {
    panel.scroll(clip, frame, height);
    const { left, top, width } = panel.box;
    panel.pen.imageSmoothingEnabled = false;
    panel.pen.drawImage(image, panel.first, 0, panel.frames, rows, left, top, width, height);
    for (const i of units <= 32 ? range(units) : [0, units - 1]) {
      const label = units > 32 && layer.Order ? (i > 0 ? "highest" : "lowest") : unitName(layer, i);
      panel.text(label, left - 5, top + clamp(height * (1 - (i + 0.5) / units), 4, height - 4), "right", grey, left - 6);
    }
    panel.finish(clip, frame);
  }

  return { element: panel.element, draw };
}
