// Draws each Plotly figure that the server put in the page:
//   <figure><div class="chart" id="…"></div>{{ figure|json_script }}</figure>
// A button with data-filename saves one, as its data-format (png or svg). Outside the figure, it
// names the chart's id in data-chart. A figure's `saved` gives the picture a label and its name a
// suffix; `saved` on the chart's element replaces that once the chosen k has moved.

{
  const figureOf = (chart) => JSON.parse(chart.closest("figure").querySelector("script").textContent);

  for (const chart of document.querySelectorAll("figure .chart")) {
    const { data, layout } = figureOf(chart);
    const staticPlot = "static" in chart.dataset;
    const config = { responsive: !staticPlot, staticPlot, displayModeBar: false, showSendToCloud: false };
    Plotly.newPlot(chart, data, layout, config);
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("button[data-filename]");
    if (!button) return;
    const { chart: id, filename, format = "png" } = button.dataset;
    const chart = id ? document.getElementById(id) : button.closest("figure").querySelector(".chart");
    const { data, layout, title, saved } = figureOf(chart);
    const { label, suffix = "" } = chart.saved ?? saved ?? {};
    const forSlide = {
      ...layout,
      shapes: structuredClone(chart.layout.shapes),
      annotations: label ? [label] : [],
      title: { text: title, x: 0.03, y: 0.94 },
      font: { ...layout.font, size: 16 },
      legend: { ...layout.legend, yref: "paper", y: -0.22, yanchor: "top", font: { size: 13 } },
      margin: { t: 95, r: 40, b: 125, l: 100 },
    };
    const scale = format === "png" ? 2 : 1;
    Plotly.downloadImage({ data, layout: forSlide }, { format, width: 960, height: 540, scale, filename: filename + suffix });
  });
}
