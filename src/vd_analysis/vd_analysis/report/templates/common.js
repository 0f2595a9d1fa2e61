// What the playback and the plots share.

const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333", "#7a5195", "#8c6d31"];
const GHOST = "#6b7280", INK = "#1c2330", RED = "#b42318";

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const colourOf = index => COLOURS[index % COLOURS.length];
const dataIn = element => JSON.parse(element.querySelector("script[type='application/json']").textContent);
