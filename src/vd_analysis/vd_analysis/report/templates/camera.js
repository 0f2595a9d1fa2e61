// Which part of the ground the canvas shows, and the gestures that change it.

class Camera {
  constructor(scene) {
    this.scene = scene;
    this.width = this.height = 1;
    this.show("follow");
  }

  show(view) {
    Object.assign(this, {view, zoom: 1, panX: 0, panY: 0});
  }

  zoomBy(factor) {
    this.zoom = clamp(this.zoom * factor, 1e-4, 1e4);
  }

  panBy(right, down) {
    this.panX -= right / this.scale;
    this.panY += down / this.scale;
  }

  // Sets the middle and the scale, in pixels to the metre, for the car that is followed.
  aim(car, state, others) {
    const [x, y, scale] = this.view === "whole" ? this.wholePath() : this.following(car, state, others);
    Object.assign(this, {x: x + this.panX, y: y + this.panY, scale: scale * this.zoom});
  }

  following(car, state, others) {
    const scale = Math.min(this.width / 7, this.height / 5) / car.wheelbase;
    if (others.length !== 1) return [state.x, state.y, scale];
    // Lean towards the other car, for as long as both then fit.
    const east = others[0].x - state.x, north = others[0].y - state.y;
    const apart = scale * this.zoom * Math.max(Math.abs(east) / this.width, Math.abs(north) / this.height);
    const lean = 0.5 * clamp((1.3 - apart) / 0.6, 0, 1);
    return [state.x + lean * east, state.y + lean * north, scale];
  }

  wholePath() {
    const paths = [...this.scene.cars.map(car => car.path), this.scene.cones];
    this.bounds ??= ["x", "y"].map(axis => [
      Math.min(...paths.map(path => path[axis].reduce((a, b) => Math.min(a, b), Infinity))),
      Math.max(...paths.map(path => path[axis].reduce((a, b) => Math.max(a, b), -Infinity))),
    ]);
    const [[west, east], [south, north]] = this.bounds, room = 4 * this.scene.cars[0].wheelbase;
    const scale = 0.88 * Math.min(this.width / (east - west + room), this.height / (north - south + room));
    return [(west + east) / 2, (south + north) / 2, scale];
  }

  across(x) {
    return this.width / 2 + (x - this.x) * this.scale;
  }

  down(y) {
    return this.height / 2 - (y - this.y) * this.scale;
  }
}

const KEY_PANS = {ArrowLeft: [40, 0], ArrowRight: [-40, 0], ArrowUp: [0, 40], ArrowDown: [0, -40]};
const KEY_ZOOMS = {"+": 1.5, "=": 1.5, "-": 1 / 1.5};

// The wheel alone, and one finger moving up or down, still scroll the page.
function listenForGestures(canvas, camera, redraw) {
  const pointers = new Map();
  const spread = () => {
    const [a, b] = pointers.values();
    return b ? Math.max(Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY), 1) : 1;
  };
  canvas.onpointerdown = event => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, event);
  };
  canvas.onpointerup = canvas.onpointercancel = event => pointers.delete(event.pointerId);
  canvas.onpointermove = event => {
    const last = pointers.get(event.pointerId), before = spread();
    if (!last) return;
    pointers.set(event.pointerId, event);
    camera.panBy((event.clientX - last.clientX) / pointers.size, (event.clientY - last.clientY) / pointers.size);
    camera.zoomBy(spread() / before);
    redraw();
  };
  canvas.addEventListener("touchmove", event => event.touches.length > 1 && event.preventDefault(), {passive: false});
  canvas.addEventListener("wheel", event => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    camera.zoomBy(Math.exp(-clamp(event.deltaY, -30, 30) / 100));
    redraw();
  }, {passive: false});
  canvas.onkeydown = event => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in KEY_PANS) camera.panBy(...KEY_PANS[event.key]);
    else if (event.key in KEY_ZOOMS) camera.zoomBy(KEY_ZOOMS[event.key]);
    else return;
    event.preventDefault();
    redraw();
  };
}
