// Ties a section's plots against time to each other, and to its playback if it has one.

class Timeline {
  constructor(player, whole) {
    Object.assign(this, {player, whole, range: whole, boxes: [], cursors: new Map(), sharing: false});
    if (!player) return;
    player.onDraw = () => this.moveCursors();
    player.onWholeRun = () => this.share(null, null);
  }

  add(box) {
    this.boxes.push(box);
    box.on("plotly_relayout", change => {
      if (this.sharing || !Object.keys(change).some(key => key.startsWith("xaxis"))) return;
      const [start, end] = box.layout.xaxis.range;
      const all = change["xaxis.autorange"] || (start <= this.whole[0] && end >= this.whole[1]);
      this.share(box, all ? null : [start, end]);
    });
    if (this.player) this.addCursor(box);
  }

  async share(source, stretch) {
    this.sharing = true;
    this.range = stretch ?? this.whole;
    const others = this.boxes.filter(box => box !== source || !stretch);
    await Promise.all(others.map(box => Plotly.relayout(box, {"xaxis.range": [...this.range]})));
    this.sharing = false;
    this.player?.limitTo(stretch);
  }

  // A cursor is an element above the plot, so that moving it asks nothing of Plotly.
  addCursor(box) {
    const rail = box.appendChild(document.createElement("div"));
    rail.className = "rail";
    this.cursors.set(box, Object.assign(rail.appendChild(document.createElement("div")), {className: "cursor"}));
    const fit = () => {
      const area = box.querySelector(".nsewdrag");
      for (const [side, name] of [["left", "x"], ["top", "y"], ["width", "width"], ["height", "height"]]) {
        rail.style[side] = `${area.getAttribute(name)}px`;
      }
      this.moveCursors();
    };
    box.on("plotly_afterplot", fit);
    fit();
    box.addEventListener("click", event => {
      const {left, width, top, bottom} = rail.getBoundingClientRect(), share = (event.clientX - left) / width;
      if (share < 0 || share > 1 || event.clientY < top || event.clientY > bottom) return;
      this.player.seek(this.range[0] + share * (this.range[1] - this.range[0]));
    });
  }

  moveCursors() {
    const share = (this.player.time - this.range[0]) / (this.range[1] - this.range[0]);
    for (const cursor of this.cursors.values()) cursor.style.transform = `translateX(${100 * share}%)`;
  }
}
