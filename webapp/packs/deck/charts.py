"""Native charts. Each holds a workbook, which would run a name such as =1+1, so none gets one."""

from typing import Any

from pptx.chart.data import CategoryChartData, XyChartData
from pptx.enum.chart import (
    XL_CHART_TYPE,
    XL_LABEL_POSITION,
    XL_LEGEND_POSITION,
    XL_MARKER_STYLE,
    XL_TICK_MARK,
)
from pptx.enum.dml import MSO_LINE
from pptx.util import Pt

from webapp.packs.brand import RULE
from webapp.packs.deck import shapes
from webapp.packs.deck.shapes import MUTED, RIVAL, SOFT, STROKE, Words, fill, paint, write
from webapp.packs.deck.template import Box, emus
from webapp.packs.number_formats import axis_format, number_format
from webapp.packs.pack import Comparison, Curve, TrackRecord
from webapp.packs.text import one_line

_LINES = [
    (STROKE, 3.5, MSO_LINE.SOLID),
    (RIVAL, 2, MSO_LINE.DASH),
    (MUTED, 1.5, MSO_LINE.ROUND_DOT),
]


def add_curve(slide: Any, box: Box, curve: Curve, measure: str) -> None:
    most = max(y for line in curve.lines for y in line.ys)
    data: Any = XyChartData(number_format(curve.end.kind, curve.lines[0].ys))
    for line in curve.lines:
        series = data.add_series(line.name)
        for x, y in line.drawn():
            series.add_data_point(x, y)
    chart = _add(slide, box, XL_CHART_TYPE.XY_SCATTER_LINES_NO_MARKERS, data, curve.heading)
    widest = max(line.xs[-1] for line in curve.lines)
    _axis(chart.category_axis, one_line(curve.across), axis_format("count", widest))
    _axis(chart.value_axis, measure, axis_format(curve.end.kind, most), has_grid=True)
    chart.category_axis.minimum_scale = chart.value_axis.minimum_scale = 0
    if not curve.by_spend and widest <= 12:
        chart.category_axis.major_unit = 1
    for series, (colour, width, dash) in zip(chart.series, _LINES, strict=False):
        series.smooth, stroke = False, series.format.line
        stroke.width, stroke.dash_style = Pt(width), dash
        paint(stroke.color, colour)
    end = chart.series[0].points[len(curve.lines[0].drawn()) - 1]
    end.marker.style, end.marker.size = XL_MARKER_STYLE.CIRCLE, 10
    fill(end.marker.format, STROKE)
    end.marker.format.line.fill.background()
    end.format.line.width = Pt(_LINES[0][1])
    paint(end.format.line.color, STROKE)
    if is_beneath := most > curve.end.value:  # A label above it would lie on the other line.
        chart.category_axis.maximum_scale = 1.08 * widest
    _label(end, curve.end.text, XL_LABEL_POSITION.RIGHT if is_beneath else XL_LABEL_POSITION.ABOVE)


def add_comparison(slide: Any, box: Box, comparison: Comparison) -> None:
    figures = [figure for _, figure in comparison.bars]
    values = [figure.value for figure in figures]
    data: Any = CategoryChartData(number_format(figures[0].kind, values))
    data.categories = [name for name, _ in comparison.bars]
    data.add_series(comparison.measure, values)
    chart = _add(slide, box, XL_CHART_TYPE.BAR_CLUSTERED, data, comparison.sentence)
    chart.has_legend = chart.value_axis.visible = chart.value_axis.has_major_gridlines = False
    chart.value_axis.minimum_scale, chart.category_axis.reverse_order = 0, True
    _axis(chart.category_axis)
    chart.category_axis.tick_labels.font.size = Pt(16)
    chart.plots[0].gap_width, chart.plots[0].vary_by_categories = 55, False
    fill(chart.series[0].format, RIVAL)
    fill(chart.series[0].points[0].format, STROKE)
    for point, figure in zip(chart.series[0].points, figures, strict=True):
        _label(point, figure.text, XL_LABEL_POSITION.OUTSIDE_END)


def add_backtest(slide: Any, box: Box, record: TrackRecord) -> None:
    data: Any = CategoryChartData("#,##0")
    data.categories = [each.start for each in record.windows]
    for name, values in record.series.items():
        data.add_series(name, values)
    chart = _add(slide, box, XL_CHART_TYPE.COLUMN_CLUSTERED, data, "People in each earlier period")
    _axis(chart.category_axis, "Start of the period")
    _axis(chart.value_axis, "People", "#,##0", has_grid=True)
    chart.value_axis.minimum_scale, plot = 0, chart.plots[0]
    plot.gap_width, plot.overlap = 70, -5
    for series, colour in zip(chart.series, (SOFT, STROKE, RIVAL), strict=True):
        fill(series.format, colour)
        labels = series.data_labels
        labels.show_value, labels.position = True, XL_LABEL_POSITION.OUTSIDE_END
        labels.font.size = Pt(11)


def _add(slide: Any, box: Box, kind: XL_CHART_TYPE, data: Any, description: str) -> Any:
    frame = slide.shapes.add_chart(kind, *emus(box), data)
    shapes.describe(frame, description)
    chart = frame.chart
    chart.font.size, chart.has_title, chart.has_legend = Pt(13), False, True
    paint(chart.font.color, shapes.INK)
    chart.legend.position, chart.legend.include_in_layout = XL_LEGEND_POSITION.TOP, False
    return chart


def _axis(axis: Any, title: str = "", numbers: str = "", has_grid: bool = False) -> None:
    axis.has_major_gridlines, axis.major_tick_mark = has_grid, XL_TICK_MARK.NONE
    if has_grid:
        paint(axis.major_gridlines.format.line.color, RULE)
        axis.format.line.fill.background()
    else:
        paint(axis.format.line.color, shapes.FAINT)
    if title:
        write(axis.axis_title.text_frame, [Words(title, 13, MUTED)])
    if numbers:
        axis.tick_labels.number_format, axis.tick_labels.number_format_is_linked = numbers, False


def _label(point: Any, text: str, position: XL_LABEL_POSITION) -> None:
    """Rounded as in the sentences, which no number format could do."""
    write(point.data_label.text_frame, [Words(text, 16, is_bold=True)])
    point.data_label.position = position
