//! Draws axes, curves, markers and a legend as SVG.

use super::axis::Axis;
use crate::report::escape;

pub(super) type Point = (f64, f64);

const STYLE: &str = include_str!("../../assets/plot.css");
/// The style has this many colours.
const COLOURS: usize = 8;
/// Outlines around a point: circle, square, triangle, diamond, inverted triangle. They tell solvers
/// apart in print, and five shapes with eight colours give forty pairs.
const SHAPES: [&str; 5] = [
    "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0",
    "m-2.7-2.7h5.4v5.4h-5.4z",
    "m0-3.6l3.4 6.2h-6.8z",
    "m0-3.7l3.7 3.7l-3.7 3.7l-3.7-3.7z",
    "m0 3.6l3.4-6.2h-6.8z",
];
const LEFT: f64 = 76.0;
const TOP: f64 = 16.0;
const RIGHT: f64 = 20.0;
const BOTTOM: f64 = 52.0;
const LEGEND_ROW: f64 = 22.0;
/// A generous mean, since the viewer's font is not known.
const CHARACTER_WIDTH: f64 = 7.2;
const LONGEST_LABEL: usize = 40;

pub(super) struct Canvas {
    /// The area within the axes.
    size: Point,
    x: Axis,
    y: Axis,
    marks: Vec<String>,
    /// Where the next entry of the legend goes, relative to its corner, once it has one.
    legend_cursor: Option<Point>,
}

impl Canvas {
    pub fn new(size: Point, x: Axis, y: Axis) -> Self {
        Self { size, x, y, marks: Vec::new(), legend_cursor: None }
    }

    pub fn curve(&mut self, series: usize, points: &[Point]) {
        let places = points.iter().map(|&point| self.place(point));
        let points: String = places.map(|(x, y)| format!("{x:.1},{y:.1} ")).collect();
        self.marks
            .push(format!(r#"<polyline {} points="{points}"/>"#, attributes(series, "curve")));
    }

    pub fn marker(&mut self, series: usize, point: Point, task: &str, remark: &str) {
        let (task, remark) = (escape::html(task), escape::html(remark));
        self.marks.push(format!(
            r#"<path {} d="{}" data-task="{task}"><title>{task}: {remark}</title></path>"#,
            attributes(series, "marker"),
            outline(series, self.place(point)),
        ));
    }

    /// The line of equal values.
    pub fn diagonal(&mut self) {
        let (width, height) = self.size;
        self.marks.push(format!(
            r#"<path class="diagonal" d="M{LEFT} {TOP}m0 {height}l{width}-{height}"/>"#
        ));
    }

    /// Adds an entry below the plot, in a new row if need be.
    pub fn legend(&mut self, series: usize, name: &str, count: usize) {
        let label = format!("{} ({count})", shortened(name));
        let width = 36.0 + label.chars().count() as f64 * CHARACTER_WIDTH;
        let (mut across, mut down) = self.legend_cursor.unwrap_or_default();
        if across + width > self.size.0 {
            (across, down) = (0.0, down + LEGEND_ROW);
        }
        self.legend_cursor = Some((across + width, down));
        let (x, y) = (LEFT + across, TOP + self.size.1 + BOTTOM + down + 8.0);
        self.marks.push(format!(
            r#"<g {}><path class="curve" d="M{x:.1} {y}h20"/><path class="marker" d="{}"/><text x="{:.1}" y="{}">{}</text></g>"#,
            attributes(series, "legend"),
            outline(series, (x + 10.0, y)),
            x + 26.0,
            y + 4.0,
            escape::html(&label),
        ));
    }

    pub fn finish(self, title: &str) -> String {
        let legend = self.legend_cursor.map_or(0.0, |(_, down)| down + LEGEND_ROW + 4.0);
        let (width, height) = (LEFT + self.size.0 + RIGHT, TOP + self.size.1 + BOTTOM + legend);
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" class="plot" role="img" aria-label="{}" width="{width}" height="{height}" viewBox="0 0 {width} {height}">
<style>{STYLE}</style>
<rect class="paper" width="{width}" height="{height}" rx="8"/>
{}
{}
</svg>
"#,
            escape::html(title),
            self.axes().join("\n"),
            self.marks.join("\n"),
        )
    }

    fn place(&self, (x, y): Point) -> Point {
        (LEFT + self.x.place(x) * self.size.0, TOP + (1.0 - self.y.place(y)) * self.size.1)
    }

    fn axes(&self) -> Vec<String> {
        let (width, height) = self.size;
        let bottom = TOP + height;
        let mut parts = Vec::new();
        for (value, label) in &self.x.ticks {
            let (x, _) = self.place((*value, 1.0));
            parts.push(format!(r#"<path class="grid" d="M{x:.1} {TOP}v{height}"/>"#));
            parts.push(text("tick middle", (x, bottom + 18.0), 0, label));
        }
        for (value, label) in &self.y.ticks {
            let (_, y) = self.place((1.0, *value));
            parts.push(format!(r#"<path class="grid" d="M{LEFT} {y:.1}h{width}"/>"#));
            parts.push(text("tick end", (LEFT - 8.0, y + 4.0), 0, label));
        }
        parts.push(format!(r#"<path class="axis" d="M{LEFT} {TOP}v{height}h{width}"/>"#));
        parts.push(text("middle", (LEFT + width / 2.0, bottom + 40.0), 0, &self.x.title));
        parts.push(text("middle", (22.0, TOP + height / 2.0), -90, &self.y.title));
        parts
    }
}

/// `name`, cut to what a label has room for.
pub(super) fn shortened(name: &str) -> String {
    match name.char_indices().nth(LONGEST_LABEL) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name.to_owned(),
    }
}

fn attributes(series: usize, class: &str) -> String {
    format!(r#"class="{class} colour{}" data-series="{series}""#, series % COLOURS)
}

fn outline(series: usize, (x, y): Point) -> String {
    format!("M{x:.1} {y:.1}{}", SHAPES[series % SHAPES.len()])
}

fn text(class: &str, (x, y): Point, degrees: i32, content: &str) -> String {
    let transform = format!("translate({x:.1} {y:.1}) rotate({degrees})");
    format!(r#"<text class="{class}" transform="{transform}">{}</text>"#, escape::html(content))
}
