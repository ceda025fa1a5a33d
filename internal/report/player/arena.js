// Draws the arena from above: walls, goals, the rat, its trail and the decoded positions.

class FloorPanel extends Panel {
  // Clears the panel and fits the arena into it.
  fit(arena, tallest, below = 0) {
    const margin = 9;
    this.clear(width => {
      this.scale = Math.min((width - 2 * margin) / arena.width, tallest / arena.height);
      return this.scale * arena.height + 2 * margin + below;
    });
    this.toScreen = ({ x, y }) => ({ x: margin + x * this.scale, y: margin + (arena.height - y) * this.scale });
  }

  walls(arena, width) {
    const corners = [[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]].map(([x, y]) => ({ x: x * arena.width, y: y * arena.height }));
    if (arena.wraps) this.line(corners.map(this.toScreen), "#999", 1, [4, 4]);
    for (const wall of arena.walls) this.line(wall.map(this.toScreen), "#555", width);
  }
}

function arenaView(clip, offsets, shown) {
  const { scene } = clip, { arena } = scene.film;
  const panel = new FloorPanel("arena", "Arena", arena.wraps ? "opposite edges are joined" : "");

  // Joins recorded positions where they are close, and otherwise only marks them.
  function path(points, colour, width, fades = false) {
    for (const [i, here] of points.entries()) {
      const before = points[Math.max(i - 1, 0)];
      panel.pen.globalAlpha = fades ? (i + 1) / points.length : 1;
      if (arena.joins(before, here)) panel.line([before, here].map(panel.toScreen), colour, width);
      else if (known(here)) panel.dot(panel.toScreen(here), width, colour);
    }
    panel.pen.globalAlpha = 1;
  }

  function scaleBar() {
    const power = 10 ** Math.floor(Math.log10(arena.width / 3));
    const length = power * [5, 2, 1].find(k => k * power <= arena.width / 2.99);
    const start = { x: panel.toScreen({ x: 0, y: 0 }).x, y: panel.height - 8 }, end = { x: start.x + length * panel.scale, y: start.y };
    panel.line([start, end], grey, 2);
    panel.text(distance(length), end.x + 6, end.y);
  }

  function draw(frame) {
    panel.fit(arena, Math.max(240, Math.min(0.62 * innerHeight, 560)), 14);
    for (const goal of scene.goals) {
      const at = panel.toScreen(goal), radius = Math.max(3, goal.radius * panel.scale);
      panel.dot(at, radius, `${goalColour}40`);
      panel.ring(at, radius, goalColour, 1.5);
      panel.text(goal.name, at.x, at.y - radius - 8, "center", "#00694d", 140);
    }
    panel.walls(arena, 2);
    scaleBar();
    if (clip.data.Trial) path(clip.trail(0, frame), "#a9cbe3", 1.2);
    else path(clip.trail(frame, frame + 25).slice(0, 25), "#c4c9ce", 1.5);
    path(clip.trail(frame - 120, frame).slice(clip.data.Trial ? -40 : -120), "#0072b2", 2, true);
    for (const which of shown()) {
      const colour = estimateColour(scene, which), recent = 8;
      for (let i = Math.max(0, frame - recent); i < frame; i++) {
        panel.pen.globalAlpha = 0.4 * (1 - (frame - i - 1) / recent);
        panel.dot(panel.toScreen(clip.estimate(i, which)), 4, colour);
      }
      panel.pen.globalAlpha = 1;
      panel.ring(panel.toScreen(clip.estimate(frame, which)), 7, colour, 2.5);
      if (offsets) panel.diamond(panel.toScreen(meanLead(clip, offsets[which], frame)), 8, colour);
    }
    panel.rat(panel.toScreen(clip.rat(frame)), clip.heading(frame), 10);
  }

  return { element: panel.element, draw };
}
