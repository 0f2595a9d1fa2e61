// Draws the plots one at a time, so that the page answers meanwhile.

function timeRangeOf(plots) {
  const lines = plots.filter(plot => !plot.x_label).flatMap(plot => plot.lines).filter(line => !line.ghost && line.x.length);
  const start = Math.min(...lines.map(line => line.x[0])), end = Math.max(...lines.map(line => line.x.at(-1)));
  return start < end ? [start, end] : [start - 1, start + 1];
}

async function drawSection(section) {
  const figures = [...section.querySelectorAll("figure")], plots = figures.map(dataIn);
  const timeline = new Timeline(players.find(player => player.section === section), timeRangeOf(plots));
  for (const [index, plot] of plots.entries()) {
    const box = figures[index].querySelector(".plot");
    await drawPlot(box, plot, timeline.range);
    if (!plot.x_label) timeline.add(box);
    await new Promise(resume => setTimeout(resume));
  }
}

(async () => {
  for (const section of document.querySelectorAll(".timeline")) await drawSection(section);
  document.body.dataset.ready = "true";
})();
