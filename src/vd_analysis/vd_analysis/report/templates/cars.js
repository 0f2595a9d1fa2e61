// Draws a car from above: its trail, body, wheels and tyre forces.

const FORCE = "#00875a";
const OVERHANG = 0.27;  // wheelbases beyond each axle; a vehicle file gives no length
const SMALLEST = 9;  // pixels of wheelbase, below which a car is drawn larger than it is

const paintOf = car => car.ghost ? GHOST : colourOf(car.colour);

function drawTrail(pen, camera, car, state) {
  pen.globalAlpha = 0.2;
  tracePath(pen, camera, car.path, state.frame);
  stroke(pen, paintOf(car), 1.5);
  pen.globalAlpha = 0.85;
  tracePath(pen, camera, car.path, 0, state.frame);
  stroke(pen, paintOf(car), 2);
  pen.globalAlpha = 1;
}

// The next four draw in the axes of the body, in metres. `pixel` is the length of one.
function drawOutline(pen, car, pixel) {
  const back = car.wheels[2][0] - OVERHANG * car.wheelbase, nose = 0.31 * car.width, tail = 0.18 * car.width;
  pen.beginPath();
  pen.roundRect(back, -car.width / 2, (1 + 2 * OVERHANG) * car.wheelbase, car.width, [tail, nose, nose, tail]);
  pen.setLineDash(car.ghost ? [5 * pixel, 4 * pixel] : []);
  stroke(pen, car.ghost ? "#374151" : "white", 1.5 * pixel);
  pen.setLineDash([]);
}

function drawBody(pen, car, pixel) {
  const length = car.wheelbase, front = car.wheels[0][0], half = car.width / 2;
  drawOutline(pen, car, pixel);
  fill(pen, paintOf(car) + (car.ghost ? "30" : "d9"));
  pen.beginPath();  // the windscreen, which shows which way it faces
  pen.moveTo(front - 0.2 * length, 0.72 * half);
  pen.quadraticCurveTo(front - 0.08 * length, 0, front - 0.2 * length, -0.72 * half);
  pen.lineTo(front - 0.38 * length, -0.6 * half);
  pen.quadraticCurveTo(front - 0.32 * length, 0, front - 0.38 * length, 0.6 * half);
  fill(pen, car.ghost ? GHOST + "55" : "#ffffffb0");
}

function drawWheels(pen, car, state) {
  car.wheels.forEach(([x, y, radius], wheel) => {
    pen.save();
    pen.translate(x, y);
    pen.rotate(state.steer[wheel]);
    pen.beginPath();
    pen.roundRect(-radius, -0.36 * radius, 2 * radius, 0.72 * radius, 0.2 * radius);
    fill(pen, car.ghost ? GHOST + "99" : INK);
    pen.restore();
  });
}

function drawForces(pen, car, state, newtons, pixel) {
  state.forces.forEach(([forwards, left], wheel) => {
    const length = Math.hypot(forwards, left) / newtons, head = Math.min(7 * pixel, length / 2);
    if (length < 4 * pixel) return;
    pen.save();
    pen.translate(car.wheels[wheel][0], car.wheels[wheel][1]);
    pen.rotate(Math.atan2(left, forwards));
    pen.beginPath();
    pen.moveTo(0, 0);
    pen.lineTo(length, 0);
    pen.moveTo(length - head, 0.6 * head);
    pen.lineTo(length, 0);
    pen.lineTo(length - head, -0.6 * head);
    stroke(pen, "white", 4.5 * pixel);
    stroke(pen, FORCE, 2.5 * pixel);
    pen.restore();
  });
}

function inBodyAxes(pen, camera, car, state, draw) {
  const scale = Math.max(camera.scale, SMALLEST / car.wheelbase);
  pen.save();
  pen.globalAlpha = state.absence ? 0.4 : 1;
  pen.translate(camera.across(state.x), camera.down(state.y));
  pen.scale(scale, -scale);
  pen.rotate(state.heading);
  draw(1 / scale);
  pen.restore();
}

// Each is a car with its state. The last is the followed one, through which a ghost's outline shows.
function drawCars(pen, camera, shown, newtons) {
  for (const [car, state] of shown) drawTrail(pen, camera, car, state);
  for (const [car, state] of shown) {
    inBodyAxes(pen, camera, car, state, pixel => {
      drawBody(pen, car, pixel);
      drawWheels(pen, car, state);
    });
  }
  for (const [car, state] of shown) if (car.ghost) inBodyAxes(pen, camera, car, state, pixel => drawOutline(pen, car, pixel));
  const [car, state] = shown.at(-1);
  if (state.absence || camera.scale * car.wheelbase < 2 * SMALLEST) return;
  inBodyAxes(pen, camera, car, state, pixel => drawForces(pen, car, state, newtons, pixel));
}

// For a car that is out of sight: an arrow at the edge, with its distance from the followed one.
// Each has its own `row`, so that the words of two near cars stay apart.
function drawPointer(pen, camera, car, state, from, row) {
  const right = camera.across(state.x) - camera.width / 2, down = camera.down(state.y) - camera.height / 2;
  if (Math.abs(right) < camera.width / 2 && Math.abs(down) < camera.height / 2) return;
  const share = Math.min((camera.width / 2 - 14) / Math.abs(right), (camera.height / 2 - 52) / Math.abs(down));
  const distance = Math.hypot(state.x - from.x, state.y - from.y);
  pen.save();
  pen.translate(camera.width / 2 + share * right, camera.height / 2 + share * down + (down > 0 ? -15 : 15) * row);
  Object.assign(pen, {font: "12px system-ui, sans-serif", textAlign: right > 0 ? "right" : "left", fillStyle: INK});
  if (distance) pen.fillText(`${car.name}, ${distance.toFixed(distance < 10 ? 1 : 0)} m`, right > 0 ? -12 : 12, 4);
  pen.rotate(Math.atan2(down, right));
  pen.beginPath();
  for (const corner of [[8, 0], [-5, 6], [-5, -6]]) pen.lineTo(...corner);
  fill(pen, paintOf(car));
  pen.restore();
}
