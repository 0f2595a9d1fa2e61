// One playback: its clock, its controls and its picture.

class Player {
  constructor(section) {
    this.section = section;
    this.scene = unpackedScene(dataIn(this.part("stage")));
    this.camera = new Camera(this.scene);
    this.canvas = section.querySelector("canvas");
    const own = this.scene.cars.filter(car => !car.ghost);
    this.whole = [Math.min(...own.map(car => car.start)), Math.max(...own.map(car => car.end))];
    this.time = this.whole[0];
    this.playing = false;
    this.onDraw = this.onWholeRun = () => {};
    this.speeds = listCars(this.part("speeds"), this.scene.cars);
    listScenery(this.part("symbols"), this.scene);
    this.listen();
    this.limitTo(null);
    new ResizeObserver(() => this.draw()).observe(this.canvas);
  }

  part(name) {
    return this.section.querySelector(`.${name}`);
  }

  listen() {
    const act = (name, action) => this.part(name).addEventListener("click", () => {
      action();
      this.redraw();
    });
    act("play", () => this.toggle());
    act("zoom-in", () => this.camera.zoomBy(1.5));
    act("zoom-out", () => this.camera.zoomBy(1 / 1.5));
    act("follow", () => this.camera.show("follow"));
    act("whole", () => this.camera.show("whole"));
    act("pin", () => this.part("pin").setAttribute("aria-pressed", this.section.classList.toggle("pinned")));
    act("whole-run", () => this.onWholeRun());
    this.part("slider").oninput = event => this.seek(event.target.valueAsNumber);
    this.part("followed").onchange = () => this.redraw();
    listenForGestures(this.canvas, this.camera, () => this.redraw());
  }

  // The slider and the clock keep to the stretch of time that the plots are zoomed to.
  limitTo(stretch) {
    const inside = stretch?.map(time => clamp(time, ...this.whole));
    this.stretch = inside && inside[0] < inside[1] ? inside : this.whole;
    Object.assign(this.part("slider"), {min: this.stretch[0], max: this.stretch[1]});
    this.part("whole-run").hidden = !stretch;
    this.seek(this.time);
  }

  seek(time) {
    this.time = clamp(time, ...this.stretch);
    this.redraw();
  }

  toggle() {
    this.playing = !this.playing;
    this.lastTick = null;
    this.seek(this.playing && this.time > this.stretch[1] - 1e-6 ? this.stretch[0] : this.time);
  }

  redraw() {
    this.request ||= requestAnimationFrame(now => {
      this.request = 0;
      if (this.playing) this.tick(now);
      this.draw();
    });
  }

  tick(now) {
    const passed = Math.min(now - (this.lastTick ?? now), 250) / 1000;  // a hidden tab gets no frames
    this.lastTick = now;
    this.seek(this.time + passed * Number(this.part("rate").value));
    this.playing = this.time < this.stretch[1];
  }

  clearedPen() {
    const {clientWidth: width, clientHeight: height} = this.canvas, pen = this.canvas.getContext("2d");
    const [across, down] = [width, height].map(size => Math.round(size * devicePixelRatio));
    if (this.canvas.width !== across || this.canvas.height !== down) Object.assign(this.canvas, {width: across, height: down});
    Object.assign(this.camera, {width, height});
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, width, height);
    return pen;
  }

  draw() {
    if (!this.canvas.clientWidth) return;
    const {scene, camera, time} = this, pen = this.clearedPen();
    const shown = scene.cars.map(car => [car, stateAt(car, time)]);
    const followed = shown[this.part("followed").selectedIndex], others = shown.filter(each => each !== followed);
    camera.aim(...followed, others.map(([, state]) => state));
    const barLength = roundLength(Math.min(140, camera.width / 4) / camera.scale);
    drawGround(pen, camera, scene, time, barLength);
    drawCars(pen, camera, [...others, followed], scene.newtons);
    drawCones(pen, camera, scene, time, followed[0]);
    [...others, followed].forEach((each, row) => drawPointer(pen, camera, ...each, followed[1], row));
    this.write(shown.map(([, state]) => state), barLength);
    this.onDraw();
  }

  write(states, barLength) {
    const clock = `${this.time.toFixed(2)} s`;
    states.forEach(({absence, speed}, index) => {
      this.speeds[index].textContent = absence || `${(3.6 * speed).toFixed(speed < 2.75 ? 1 : 0)} km/h`;
    });
    this.part("clock").textContent = clock;
    this.part("slider").value = this.time;
    this.part("slider").setAttribute("aria-valuetext", clock);
    this.part("play").textContent = this.playing ? "Pause" : "Play";
    this.part("scale").textContent = `${barLength} m`;
    this.part("scale").style.width = `${barLength * this.camera.scale}px`;
    for (const view of ["follow", "whole"]) this.part(view).setAttribute("aria-pressed", this.camera.view === view);
  }
}

// The space bar works the playback that has the focus, or else the first whose controls are in sight.
function listenForSpace(players) {
  const inSight = player => ["stage", "transport"].some(name => {
    const {top, bottom} = player.part(name).getBoundingClientRect();
    return bottom > 0 && top < innerHeight;
  });
  document.addEventListener("keydown", event => {
    if (event.key !== " " || event.target.matches("button, select, summary")) return;
    const player = players.find(each => each.section.contains(event.target)) ?? players.find(inSight);
    if (!player) return;
    event.preventDefault();
    if (!event.repeat) player.toggle();
  });
}
