// Draws the figure that the server put in the page.

const { data, layout, title } = JSON.parse(document.getElementById("figure").textContent);
const config = { responsive: true, displayModeBar: false, showSendToCloud: false };
Plotly.newPlot("chart", structuredClone(data), structuredClone(layout), config);

document.getElementById("save-chart").addEventListener("click", ({ currentTarget }) => {
  const forSlide = {
    ...layout,
    title: { text: title, x: 0.03, y: 0.95 },
    font: { ...layout.font, size: 16 },
    legend: { ...layout.legend, yref: "paper", y: 1.01, yanchor: "bottom" },
    margin: { t: 100, r: 40, b: 85, l: 100 },
  };
  Plotly.downloadImage(
    { data, layout: forSlide },
    { format: "png", width: 960, height: 540, scale: 2, filename: currentTarget.dataset.filename },
  );
});
