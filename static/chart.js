// Draws each Plotly figure that the server put in the page:
//   <figure><div class="chart" id="…"></div>{{ figure|json_script }}</figure>
// A button with data-filename saves one, as its data-format (png or svg). Outside the figure, it
// names the chart's id in data-chart.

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
    const { data, layout, title } = figureOf(chart);
    const forSlide = {
      ...layout,
      shapes: structuredClone(chart.layout.shapes),
      title: { text: title, x: 0.03, y: 0.95 },
      font: { ...layout.font, size: 16 },
      legend: { ...layout.legend, yref: "paper", y: 1.01, yanchor: "bottom", font: { size: 13 } },
      margin: { t: 100, r: 40, b: 85, l: 100 },
    };
    const scale = format === "png" ? 2 : 1;
    Plotly.downloadImage({ data, layout: forSlide }, { format, width: 960, height: 540, scale, filename });
  });
}
