"use strict";
const plots = JSON.parse(document.getElementById("data").textContent);
const boxes = [...document.querySelectorAll(".plot")];
const timeBoxes = boxes.filter((_, index) => !plots[index].x_label);
const colours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333"];

function trace(line, index) {
  const dots = line.style === "dots";
  const color = colours[(line.colour ?? index) % colours.length];
  return {
    name: line.name, x: line.x, y: line.y, mode: dots ? "markers" : "lines",
    line: {color, width: 1.6, dash: dots ? "solid" : line.style}, marker: {color, size: line.x.length > 200 ? 3 : 7},
  };
}

function layout(plot) {
  return {
    margin: {l: 60, r: 28, t: 26, b: 40},
    modebar: {orientation: "v"},
    hovermode: plot.x_label ? "closest" : "x",
    showlegend: plot.lines.length > 1,
    legend: {orientation: "h", x: 0, y: 1, yanchor: "bottom"},
    xaxis: {title: {text: plot.x_label || "time (s)"}, zeroline: false, type: plot.log_x ? "log" : "linear"},
    yaxis: {title: {text: plot.y_label}, zerolinecolor: "#bbb", scaleanchor: plot.equal_axes ? "x" : false},
  };
}

let sharing = false;
async function shareZoom(source, change) {
  if (sharing || !Object.keys(change).some(key => key.startsWith("xaxis"))) return;
  sharing = true;
  const range = source.layout.xaxis.range.slice();
  const update = change["xaxis.autorange"] ? {"xaxis.autorange": true} : {"xaxis.range": range};
  await Promise.all(timeBoxes.filter(box => box !== source).map(box => Plotly.relayout(box, update)));
  sharing = false;
}

const options = {responsive: true, displaylogo: false, modeBarButtons: [["toImage", "zoom2d", "pan2d", "autoScale2d"]]};
Promise.all(boxes.map((box, i) => Plotly.newPlot(box, plots[i].lines.map(trace), layout(plots[i]), options))).then(() => {
  for (const box of timeBoxes) box.on("plotly_relayout", change => shareZoom(box, change));
  document.body.dataset.ready = "true";
});
