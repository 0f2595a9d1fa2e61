// The words beside the picture: each car's speed, and what the colours mean.

function legendEntry(list, shape, colour, text) {
  const entry = list.appendChild(document.createElement("li"));
  const swatch = entry.appendChild(document.createElement("i"));
  swatch.className = shape;
  swatch.style.color = colour;
  entry.append(text);
  return entry;
}

// Gives an element for each car, in which to write its speed.
function listCars(list, cars) {
  return cars.map(car => legendEntry(list, car.ghost ? "ghost" : "area", paintOf(car), car.name)
    .appendChild(document.createElement("b")));
}

function listScenery(list, scene) {
  const entries = new Map();
  if (scene.cars.some(car => car.forces.length)) entries.set(scene.force_label, ["line", FORCE]);
  if (scene.cones.x.length) entries.set("Cone", ["dot", CONE]);
  if (scene.cars.some(car => Object.keys(car.hits).length)) {
    entries.set("Hit by the followed car", ["cross", RED]);
    if (scene.cars.length > 1) entries.set("Hit by another", ["cross", INK]);
  }
  for (const {label, kind} of scene.markings) entries.set(label, ["line", MARKINGS[kind][0]]);
  for (const {label, kind} of scene.areas) entries.set(label, ["area", AREAS[kind]]);
  for (const [label, [shape, colour]] of entries) if (label) legendEntry(list, shape, colour, label);
}
