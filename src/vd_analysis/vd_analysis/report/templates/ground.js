// Draws what the cars drive on: surfaces, the grid, markings and cones.

const AREAS = {
  dry: "#d9dce1", wet: "#b8c7d6", snow: "#edf7ff", ice: "#b3e1f8", bump: "#8c6d3155",
  "gust-left": "#56b4e944", "gust-right": "#56b4e944",
};
const MARKINGS = {edge: ["#667085", 1.5], lane: ["#c99700", 2], aim: ["#ffffff", 2]};
const VERGE = "#e6eedf", CONE = "#f97316";

// 1, 2 or 5 times a power of ten, and no more than `most`.
function roundLength(most) {
  const power = 10 ** Math.floor(Math.log10(most));
  return Number(([5, 2, 1].find(size => size * power <= most) * power).toPrecision(1));
}

function stroke(pen, colour, width) {
  Object.assign(pen, {strokeStyle: colour, lineWidth: width, lineJoin: "round", lineCap: "round"});
  pen.stroke();
}

function fill(pen, colour) {
  pen.fillStyle = colour;
  pen.fill();
}

// Begins a path through points `first` to `last`, less those that would not show.
function tracePath(pen, camera, path, first = 0, last = path.x.length - 1) {
  const sides = (x, y) => (x < 0) | (x > camera.width) << 1 | (y < 0) << 2 | (y > camera.height) << 3;
  let x0 = camera.across(path.x[first]), y0 = camera.down(path.y[first]), joined = false;
  pen.beginPath();
  for (let i = first + 1; i <= last; i++) {
    const x = camera.across(path.x[i]), y = camera.down(path.y[i]);
    if (i < last && Math.abs(x - x0) + Math.abs(y - y0) < 2) continue;
    const hidden = sides(x0, y0) & sides(x, y);
    if (!hidden && !joined) pen.moveTo(x0, y0);
    if (!hidden) pen.lineTo(x, y);
    [x0, y0, joined] = [x, y, !hidden];
  }
}

function drawArea(pen, camera, area) {
  const [left, right] = area.x.map(x => clamp(camera.across(x), -2, camera.width + 2));
  const [bottom, top] = area.y.map(y => clamp(camera.down(y), -2, camera.height + 2));
  pen.beginPath();
  pen.rect(left, top, right - left, bottom - top);
  fill(pen, AREAS[area.kind]);
  if (!area.kind.startsWith("gust")) return;
  const tip = area.kind === "gust-left" ? -7 : 7;
  pen.beginPath();
  for (let x = left + 20; x < right - 10; x += 60) {
    for (let y = top + 30; y < bottom; y += 60) {
      pen.moveTo(x - 7, y);
      pen.lineTo(x, y + tip);
      pen.lineTo(x + 7, y);
    }
  }
  stroke(pen, "#3d8fbf", 1.5);
}

function drawRoad(pen, camera, [left, right], colour) {
  pen.fillStyle = VERGE;
  pen.fillRect(0, 0, camera.width, camera.height);
  pen.beginPath();
  left.x.forEach((x, i) => pen.lineTo(camera.across(x), camera.down(left.y[i])));
  for (let i = right.x.length; i--;) pen.lineTo(camera.across(right.x[i]), camera.down(right.y[i]));
  fill(pen, colour);
}

// Its squares are as long as the scale bar.
function drawGrid(pen, camera, length) {
  const step = length * camera.scale;
  pen.beginPath();
  for (let x = camera.across(0) % step; x < camera.width; x += step) pen.rect(x, 0, 1, camera.height);
  for (let y = camera.down(0) % step; y < camera.height; y += step) pen.rect(0, y, camera.width, 1);
  fill(pen, "#1c233012");
}

function drawGround(pen, camera, scene, time, gridLength) {
  const [ground, ...patches] = scene.areas;
  const edges = scene.markings.filter(marking => marking.kind === "edge");
  if (edges.length) drawRoad(pen, camera, edges, AREAS[ground.kind]);
  else drawArea(pen, camera, ground);
  for (const area of patches) if (time >= area.time[0] && time < area.time[1]) drawArea(pen, camera, area);
  drawGrid(pen, camera, gridLength);
  for (const marking of scene.markings) {
    tracePath(pen, camera, marking);
    stroke(pen, ...MARKINGS[marking.kind]);
  }
}

// A cone is crossed out once a car has hit it: in red for the followed car, and in black for others.
function drawCones(pen, camera, scene, time, followed) {
  const size = clamp(0.075 * followed.wheelbase * camera.scale, 2, 9);
  scene.cones.x.forEach((east, index) => {
    const x = camera.across(east), y = camera.down(scene.cones.y[index]);
    const hitters = scene.cars.filter(car => car.hits[index] <= time);
    pen.beginPath();
    pen.arc(x, y, size, 0, 2 * Math.PI);
    fill(pen, CONE);
    if (size > 3) stroke(pen, "white", 1.2);
    if (!hitters.length) return;
    pen.beginPath();
    for (const reach of [size + 2, -size - 2]) {
      pen.moveTo(x - reach, y - size - 2);
      pen.lineTo(x + reach, y + size + 2);
    }
    stroke(pen, hitters.includes(followed) ? RED : INK, 2.2);
  });
}
