// Plays each film of the page. It shows recorded frames only, and never interpolates between them.

class Player {
  constructor(root, film) {
    Object.assign(this, { root, film, playing: false, frame: 0 });
    this.controls = makeControls(this);
    this.stage = element("div", { class: "stage" });
    this.about = element("p", { class: "about" });
    root.tabIndex = 0;
    root.setAttribute("role", "group");
    root.setAttribute("aria-label", "Film");
    root.append(...this.controls.rows, this.stage, this.about, element("p", { class: "keys" }, keyHelp));
    if (film.arena?.width > 3 * film.arena?.height) root.classList.add("track");
    // It opens where there is most to see: at the last detailed clip that has a decoded position.
    this.choose(film.clips.findLastIndex(clip => clip.scene.estimates.length > 0 && !clip.data.Trial));
    addEventListener("resize", () => this.draw());
  }

  choose(index) {
    const { clip: menu, scrubber, speed } = this.controls, before = this.clip;
    menu.selectedIndex = clamp(index, 0, this.film.clips.length - 1);
    const clip = this.clip = this.film.clips[menu.selectedIndex];
    if (!(before?.data.Trial && clip.data.Trial) || speed.value === this.suggestedSpeed) { // a chosen speed holds from trial to trial
      const framesASecond = clip.data.Trial && !clip.data.Excerpt ? 10 : 25, misfit = speed => Math.abs(Math.log(speed / (framesASecond * clip.interval)));
      speed.value = speeds.reduce((best, speed) => misfit(speed) < misfit(best) ? speed : best);
      this.suggestedSpeed = speed.value;
    }
    scrubber.max = clip.length - 1;
    this.frame = 0;
    this.now = clip.time(0);
    this.legend = this.film.arena && makeLegend(clip, () => this.draw());
    this.arrange();
  }

  // Makes the panels of the clip.
  arrange() {
    const { clip, legend } = this, { scene } = clip, layout = this.controls.layout.value;
    const fields = [], strips = [], placedBy = [];
    scene.layers.forEach((layer, which) => {
      const wanted = layout ? layout === "field" : !layer.Raster && (layer.Places || layer.Units.length > 16);
      let places = wanted && placesOf(scene, which);
      if (places && !layout && places.points.filter(known).length < layer.Units.length / 3) places = null; // a raster shows them all
      if (!places || !layout && layer.Spiking && scene.layers.length <= 2) strips.push(rasterView(clip, which));
      if (!places) return;
      fields.push(fieldView(clip, which, places, legend.shown));
      placedBy.push([layer.Name, places.by]);
    });
    const floor = [];
    if (legend) {
      const offsets = offsetsFromRat(clip);
      floor.push(arenaView(clip, offsets, legend.shown), legend);
      if (offsets) fields.push(leadView(clip, offsets, legend.shown));
      if (scene.estimates.length > 0) strips.unshift(timeView(clip, legend.shown));
    }
    const group = (name, views) => views.length > 0 ? [element("div", { class: name }, ...views.map(view => view.element))] : [];
    const beside = group("fields", fields), below = group("strips", strips);
    if (fields.length <= 2) beside.push(...below.splice(0));
    this.stage.replaceChildren(...group("floor", floor), element("div", {}, ...beside), ...below);
    this.views = [...floor, ...fields, ...strips];
    this.about.textContent = describeClip(clip, placedBy);
    this.draw();
  }

  draw() {
    const { scrubber, time } = this.controls;
    scrubber.value = this.frame;
    time.textContent = clock(this.clip, this.frame);
    scrubber.setAttribute("aria-valuetext", time.textContent);
    for (const view of this.views) view.draw(this.frame);
  }

  // Pauses at a frame.
  seek(frame) {
    this.setPlaying(false);
    this.frame = clamp(frame, 0, this.clip.length - 1);
    this.draw();
  }

  setPlaying(playing) {
    cancelAnimationFrame(this.request);
    if (playing && this.frame === this.clip.length - 1) this.seek(0);
    this.playing = playing;
    this.controls.play.textContent = playing ? "Pause" : "Play";
    this.now = this.clip.time(this.frame);
    if (playing) this.request = requestAnimationFrame(time => this.tick(time, time));
  }

  // Advances by the time since the last call. Times are in milliseconds.
  tick(time, last) {
    const { clip, frame } = this, longestGap = 250; // a hidden page gets no calls, and should not jump on return
    this.now += Math.min(time - last, longestGap) / 1000 * this.controls.speed.value;
    while (this.frame < clip.length - 1 && clip.time(this.frame + 1) <= this.now) this.frame++;
    if (this.frame !== frame) this.draw();
    if (this.frame === clip.length - 1) this.setPlaying(false);
    else this.request = requestAnimationFrame(next => this.tick(next, time));
  }
}

for (const root of document.querySelectorAll(".player")) {
  const film = new Film(JSON.parse(root.querySelector("script").textContent));
  if (film.clips.length > 0) new Player(root, film);
  else root.append(element("p", {}, ["The film has no frames.", ...film.notes].join(" ")));
}
