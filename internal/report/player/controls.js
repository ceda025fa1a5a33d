// The player's buttons, menus and keys.

const speeds = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1, 2, 5, 10, 25, 50, 100, 250, 1000, 10000];

function makeControls(player) {
  const { film } = player, option = (value, text) => element("option", { value }, text);
  const menu = (name, options) => element("select", { name }, ...options);
  const controls = {
    play: element("button", { type: "button", name: "play" }, "Play"),
    scrubber: element("input", { type: "range", name: "frame", min: 0, "aria-label": "Time" }),
    time: element("span", { class: "time" }),
    clip: menu("clip", film.clips.map((clip, i) => option(i, `${clip.scene.data.Name}: ${clip.data.Name}`))),
    speed: menu("speed", speeds.map(speed => option(speed, `${speed}×`))),
    layout: menu("layout", [option("", "automatic"), option("field", "by place field"), option("raster", "as rasters")]),
  };
  const { play, scrubber, time, clip, speed, layout } = controls;
  const labelled = (text, control) => element("label", {}, text, control);
  controls.rows = [
    element("div", { class: "choices" }, labelled("Show", clip), labelled("Speed", speed), film.arena ? labelled("Layers", layout) : ""),
    element("div", { class: "transport" }, play, scrubber, time),
  ];
  play.addEventListener("click", () => player.setPlaying(!player.playing));
  scrubber.addEventListener("input", () => player.seek(scrubber.valueAsNumber));
  clip.addEventListener("change", () => player.choose(clip.selectedIndex));
  layout.addEventListener("change", () => player.arrange());
  player.root.addEventListener("keydown", event => pressKey(player, event));
  return controls;
}

const keyHelp = "Keys: Space plays and pauses, ← → step a frame (ten with Shift), Home and End, + − change the speed, N and P the clip.";

function pressKey(player, event) {
  const { clip, speed } = player.controls, stride = event.shiftKey ? 10 : 1;
  const faster = by => { speed.selectedIndex = clamp(speed.selectedIndex + by, 0, speeds.length - 1); };
  const action = {
    " ": () => player.setPlaying(!player.playing),
    arrowleft: () => player.seek(player.frame - stride),
    arrowright: () => player.seek(player.frame + stride),
    home: () => player.seek(0),
    end: () => player.seek(Infinity),
    "+": () => faster(1),
    "=": () => faster(1),
    "-": () => faster(-1),
    n: () => player.choose(clip.selectedIndex + 1),
    p: () => player.choose(clip.selectedIndex - 1),
  }[event.key.toLowerCase()];
  const controlsOwn = event.target.matches("select") || event.key === " " && event.target.matches("button, [type=checkbox]");
  if (!action || controlsOwn || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
}

// The legend names the rat and each estimate, gives their positions, and chooses the estimates to draw.
function makeLegend(clip, redraw) {
  const { scene } = clip, { arena } = scene.film, rat = element("span", { class: "rat" });
  const entries = scene.estimates.map((name, which) => {
    const box = element("input", { type: "checkbox", style: `accent-color: ${estimateColour(scene, which)}` }), at = element("span", { class: "estimate" });
    box.checked = which === scene.estimates.length - 1;
    box.addEventListener("change", redraw);
    return { box, at, label: element("label", {}, box, element("b", { style: `color: ${estimateColour(scene, which)}` }, name), at) };
  });
  return {
    element: element("div", { class: "legend" }, element("div", {}, element("b", {}, "➤ Rat"), rat), ...entries.map(entry => entry.label)),
    shown: () => range(entries.length).filter(which => entries[which].box.checked),
    draw(frame) {
      rat.textContent = known(clip.rat(frame)) ? describePosition(arena, clip.rat(frame)) : "lost";
      entries.forEach(({ at }, which) => { at.textContent = describePosition(arena, clip.estimate(frame, which)); });
    },
  };
}
