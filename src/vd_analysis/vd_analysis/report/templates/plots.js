// Draws one plot with Plotly: its lines, the ghost's lines and its limits.

const LIMIT = "#475467";
const TOP = 26;  // pixels above a plot, for a legend of one row
const PLOT_OPTIONS = {
  responsive: true, displaylogo: false, showTips: false,
  modeBarButtons: [["toImage", "zoom2d", "pan2d", "autoScale2d"]],
};

function trace(line, index, lines) {
  const dots = line.style === "dots", many = line.x.length > 200;
  const color = line.ghost && line.colour === null ? GHOST : colourOf(line.colour ?? index);
  const firstGhost = lines.find(each => each.ghost);
  return {
    name: line.name, x: line.x, y: line.y, mode: dots ? "markers" : "lines",
    line: {color, width: line.ghost ? 1.3 : 1.7, dash: dots ? "solid" : line.style},
    marker: {color, size: many ? 3 : 7, symbol: line.ghost && !many ? "circle-open" : "circle"},
    ...line.ghost && {opacity: line.colour === null ? 0.8 : 0.5, legendgroup: "ghost", showlegend: line === firstGhost, zorder: -1},
  };
}

// Outside the stretch for which it holds, a limit goes on as a faint line.
function limitLines(limit) {
  const [own, other] = limit.upright ? "xy" : "yx";
  const shape = (level, span, faint) => ({
    type: "line", opacity: faint ? 0.25 : 1,
    line: {color: limit.failed ? RED : LIMIT, width: faint ? 1 : 1.6, dash: faint ? "solid" : "6px,3px"},
    [`${own}ref`]: own, [`${own}0`]: level, [`${own}1`]: level,
    [`${other}ref`]: span ? other : "paper", [`${other}0`]: span?.[0] ?? 0, [`${other}1`]: span?.[1] ?? 1,
  });
  return limit.levels.flatMap(level => [shape(level, limit.span), ...limit.span ? [shape(level, null, true)] : []]);
}

// Labels take turns at the two ends, so that those of two near limits stay apart.
function limitLabel(limit, _, limits) {
  const index = limits.filter(each => each.upright === limit.upright).indexOf(limit);
  const text = {text: limit.label, showarrow: false, bgcolor: "#ffffff99", font: {size: 11, color: limit.failed ? RED : LIMIT}};
  if (limit.upright) return {...text, x: limit.levels[0], xanchor: "left", yref: "paper", y: 0.04 + 0.12 * index, yanchor: "bottom"};
  const left = index % 2 === 1;
  return {...text, y: limit.levels[0], yanchor: limit.floor ? "top" : "bottom", xref: "paper", x: left ? 0 : 1, xanchor: left ? "left" : "right"};
}

function layout(plot, timeRange) {
  const axis = (text, range) => ({title: {text, standoff: 6}, gridcolor: "#eceef2", exponentformat: "none", minorloglabels: "complete", ...range && {range: [...range]}});
  return {
    font: {family: "system-ui, sans-serif", size: 12, color: INK},
    margin: {l: 58, r: 26, t: TOP, b: 40},
    modebar: {orientation: "v"},
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",  // a finger scrolls the page
    hovermode: plot.x_label ? "closest" : "x",
    showlegend: plot.lines.length > 1,
    legend: {orientation: "h", x: 0, y: 1, yanchor: "bottom", font: {size: 11}, traceorder: "normal", tracegroupgap: 0},
    xaxis: {...axis(plot.x_label || "time (s)", plot.x_label ? plot.x_range : timeRange), zeroline: false, ...plot.log_x ? {type: "log", dtick: "D2"} : {type: "linear"}},
    yaxis: {...axis(plot.y_label, plot.y_range), zerolinecolor: "#bbb", hoverformat: ".4~r", scaleanchor: plot.equal_axes ? "x" : false},
    shapes: plot.limits.flatMap(limitLines),
    annotations: plot.limits.map(limitLabel),
  };
}

async function drawPlot(box, plot, timeRange) {
  await Plotly.newPlot(box, plot.lines.map(trace), layout(plot, timeRange), PLOT_OPTIONS);
  const noteWidth = () => box.style.setProperty("--drawn", `${box.querySelector("svg").getAttribute("width")}px`);
  box.on("plotly_afterplot", noteWidth);  // for printing
  noteWidth();
  // A legend of several rows makes the figure taller, and not the plot flatter.
  const extra = box.querySelector(".nsewdrag").getAttribute("y") - TOP;
  if (extra < 15) return;
  box.style.height = `${box.clientHeight + extra}px`;
  await Plotly.relayout(box, {autosize: true});
}
