// Draws each figure that the server put in the page.

for (const figure of document.querySelectorAll("figure:has(.chart)")) {
  const { data, layout, title } = JSON.parse(figure.querySelector("script").textContent);
  const config = { responsive: true, displayModeBar: false, showSendToCloud: false };
  Plotly.newPlot(figure.querySelector(".chart"), structuredClone(data), structuredClone(layout), config);

  figure.querySelector("button").addEventListener("click", ({ currentTarget }) => {
    const forSlide = {
      ...layout,
      title: { text: title, x: 0.03, y: 0.95 },
      font: { ...layout.font, size: 16 },
      legend: { ...layout.legend, yref: "paper", y: 1.01, yanchor: "bottom", font: { size: 13 } },
      margin: { t: 100, r: 40, b: 85, l: 100 },
    };
    Plotly.downloadImage(
      { data, layout: forSlide },
      { format: "png", width: 960, height: 540, scale: 2, filename: currentTarget.dataset.filename },
    );
  });
}
