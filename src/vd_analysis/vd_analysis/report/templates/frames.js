// A car's frames, as scene.py packs them, and its state at any time between them.

function unpacked({step, changes}) {
  let count = 0;
  return Float64Array.from(changes, change => (count += change) * step);
}

function unpackedPath({x, y, ...rest}) {
  return {...rest, x: unpacked(x), y: unpacked(y)};
}

function unpackedCar(car) {
  return {
    ...car,
    path: unpackedPath(car.path),
    heading: unpacked(car.heading),
    speed: unpacked(car.speed),
    steer: car.steer.map(unpacked),
    forces: car.forces.map(parts => parts.map(unpacked)),
    wheelbase: car.wheels[0][0] - car.wheels[2][0],
  };
}

function unpackedScene(scene) {
  return {
    ...scene,
    cars: scene.cars.map(unpackedCar),
    markings: scene.markings.map(unpackedPath),
    cones: unpackedPath(scene.cones),
  };
}

// Beyond the ends of its run, and in a hole, a car stays where it was last seen.
function stateAt(car, time) {
  const last = car.heading.length - 1;
  const position = clamp((time - car.start) / (car.end - car.start), 0, 1) * last;
  const frame = Math.min(Math.floor(position), last - 1);
  const at = values => values[frame] + (position - frame) * (values[frame + 1] - values[frame]);
  const inHole = car.holes.some(([first, after]) => position > first - 1 && position < after);
  return {
    frame,
    absence: time > car.end + 1e-6 ? "ended" : inHole || time < car.start - 1e-6 ? "no data" : "",
    x: at(car.path.x),
    y: at(car.path.y),
    heading: at(car.heading),
    speed: at(car.speed),
    steer: car.steer.map(at),
    forces: car.forces.map(parts => parts.map(at)),
  };
}
