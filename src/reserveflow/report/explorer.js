// The charts to zoom into. `packed` is gzip in base64: for each series in turn, the change of its
// whole-number value from step to step, as 32-bit integers with their bytes in four planes.
"use strict";
(async () => {
  const box = document.getElementById("explorer");
  const [place, week] = ["place", "week"].map((id) => document.getElementById(id));
  const index = JSON.parse(box.dataset.index);
  const { steps, minutes } = index;

  const zipped = Uint8Array.from(atob(box.dataset.packed), (letter) => letter.charCodeAt(0));
  const stream = new Blob([zipped]).stream().pipeThrough(new DecompressionStream("gzip"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());

  function values(series) {
    const plane = bytes.length / 4;
    let sum = 0;
    return Array.from({ length: steps }, (_, step) => {
      const at = series.row * steps + step;
      const folded = [0, 1, 2, 3].reduce((all, n) => all | (bytes[at + n * plane] << (8 * n)), 0);
      sum += (folded >>> 1) ^ -(folded & 1);
      return sum / series.per;
    });
  }

  // Plotly reads names as HTML.
  const text = (name) => name.replace(/[&<>]/g, (letter) => `&#${letter.charCodeAt(0)};`);
  const stamp = (ms) => new Date(ms).toISOString().slice(0, 16).replace("T", " ");

  function traces(series, times, first) {
    const own = values(series).slice(first, first + times.length - 1);
    own.push(own.at(-1));
    const trace = {
      x: times, y: own, name: text(series.name), mode: "lines",
      yaxis: ["y", "y2", "y3"][series.panel], legend: ["legend", "legend2", "legend3"][series.panel],
      line: { shape: "hv", color: series.colour, width: 1.4, dash: series.dash },
    };
    if (!series.stacked) return [trace];
    const area = { ...trace, fillcolor: series.colour, legendgroup: `${series.row}`, line: { shape: "hv", width: 0 } };
    return [1, -1]
      .filter((sign) => own.some((y) => sign * y > 0))
      .map((sign, n) => ({
        ...area, stackgroup: `${sign}`, showlegend: n === 0, y: own.map((y) => (sign * y > 0 ? y : 0)),
      }));
  }

  // Each panel has its legend above it, with as many lines as the page's width asks for.
  function layout(data) {
    const [plot, axis, line, letter] = [230, 50, 21, 6.5];
    const panels = ["Dispatch (MW)", "Imports (MW)", "Price (EUR/MWh)"].map((title, n) => {
      const suffix = n ? n + 1 : "";
      const names = data.filter((t) => t.yaxis === `y${suffix}` && t.showlegend !== false).map((t) => t.name);
      const widest = 50 + letter * Math.max(...names.map((name) => name.length));
      const lines = Math.ceil(names.length / Math.max(1, Math.floor((box.clientWidth - 70) / widest)));
      return { title, suffix, legend: 18 + line * lines, used: names.length > 0 };
    }).filter((panel) => panel.used);
    const height = panels.reduce((sum, panel) => sum + plot + panel.legend, 0);
    const found = {
      height: height + axis, margin: { l: 58, r: 8, t: 0, b: axis }, hovermode: "x unified",
      showlegend: true, font: { size: 12, color: "#22282e" },
      xaxis: { type: "date", anchor: "y3", title: { text: "UTC" } },
    };
    let top = height;
    for (const { title, suffix, legend } of panels) {
      found[`legend${suffix}`] = {
        orientation: "h", x: 0, y: (top - 8) / height, yanchor: "top", maxheight: 1000,
        traceorder: "normal", font: { size: 11 },
      };
      top -= legend + plot;
      const domain = [top / height, (top + plot) / height];
      found[`yaxis${suffix}`] = { domain, title: { text: title }, fixedrange: true, rangemode: "tozero" };
    }
    return found;
  }

  function draw() {
    const { first, count, start } = index.weeks[week.value];
    const times = Array.from({ length: count + 1 }, (_, n) => stamp(start + n * minutes * 60000));
    const data = index.places[place.value].series.flatMap((series) => traces(series, times, first));
    return Plotly.newPlot(box, data, layout(data), { displayModeBar: false, responsive: true });
  }

  index.places.forEach((entry, n) => place.add(new Option(entry.name, n)));
  index.weeks.forEach((entry, n) => week.add(new Option(entry.name, n)));
  place.value = index.first;
  for (const menu of [place, week]) menu.addEventListener("change", draw);
  await draw();
  box.dataset.ready = "yes";
})();
