//! Draws boxes, text and arrows as SVG. Text is set in a fixed-width font, so that its size is known.

use std::fmt::Write;

const CHARACTER_WIDTH: f64 = 7.3;
const LINE_HEIGHT: f64 = 16.0;
const PADDING: f64 = 7.0;
const LONGEST_LINE: usize = 120;

pub type Point = (f64, f64);

#[derive(Default)]
pub struct Canvas {
    body: String,
    /// What is drawn is moved down by this much.
    pub top: f64,
    /// The corners of all that has been drawn.
    least: Point,
    pub most: Point,
}

/// Makes `text` stand for itself in XML, also inside an attribute.
fn escaped(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' | '<' | '>' | '"' | '\'' => _ = write!(out, "&#{};", character as u32),
            '\n' | '\t' => out.push(character),
            _ if character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}') => out.push('\u{fffd}'),
            _ => out.push(character),
        }
    }
    out
}

fn shortened(line: &str) -> String {
    line.chars().take(LONGEST_LINE).chain(line.chars().nth(LONGEST_LINE).map(|_| '…')).collect()
}

fn width_of(line: &str) -> f64 {
    // From here on are the East Asian scripts, whose characters take two columns.
    shortened(line).chars().map(|character| if character >= '\u{2e80}' { 2.0 } else { 1.0 }).sum::<f64>()
        * CHARACTER_WIDTH
}

/// The size of a box around these lines.
pub fn box_size<'a>(lines: impl Iterator<Item = &'a str>) -> Point {
    lines.fold((2.0 * PADDING, PADDING), |(width, height), line| {
        (width.max(width_of(line) + 2.0 * PADDING), height + LINE_HEIGHT)
    })
}

impl Canvas {
    fn place(&mut self, (x, y): Point) -> String {
        let y = y + self.top;
        (self.least, self.most) =
            ((self.least.0.min(x), self.least.1.min(y)), (self.most.0.max(x), self.most.1.max(y)));
        format!("{x:.1} {y:.1}")
    }

    /// `start` is the left end of the line's middle.
    pub fn text(&mut self, start: Point, line: &str, class: &str) {
        self.place((start.0 + width_of(line), start.1 + LINE_HEIGHT / 2.0));
        let place = self.place((start.0, start.1 + 4.0));
        _ = writeln!(
            self.body,
            r#"<text class="{class}" transform="translate({place})">{}</text>"#,
            escaped(&shortened(line))
        );
    }

    pub fn centred_text(&mut self, centre: Point, line: &str, class: &str) {
        self.text((centre.0 - width_of(line) / 2.0, centre.1), line, class);
    }

    /// The first of several lines is a heading. Each of the others gets its source line as a class, `line-N`.
    pub fn text_box(&mut self, centre: Point, lines: &[&str], sources: &[u32], class: &str) {
        let (width, height) = box_size(lines.iter().copied());
        let corner = (centre.0 - width / 2.0, centre.1 - height / 2.0);
        self.place((corner.0 + width, corner.1 + height));
        let place = self.place(corner);
        _ = writeln!(
            self.body,
            r#"<rect class="{class}" transform="translate({place})" width="{width:.1}" height="{height:.1}" rx="4"/>"#
        );
        for (index, line) in lines.iter().enumerate() {
            let class = &match index.checked_sub(1).and_then(|index| sources.get(index)) {
                None if lines.len() > 1 => "heading".to_owned(),
                None | Some(0) => String::new(),
                Some(source) => format!("line-{source}"),
            };
            self.text((corner.0 + PADDING, corner.1 + PADDING / 2.0 + LINE_HEIGHT * (index as f64 + 0.5)), line, class);
        }
    }

    /// A start and its control point, and then each further point with the control point before it.
    pub fn curve(&mut self, points: &[(Point, Point)], (head_at_start, head_at_end): (bool, bool)) {
        let mut path = format!("M{} C{}", self.place(points[0].0), self.place(points[0].1));
        for (index, &(control, point)) in points[1..].iter().enumerate() {
            _ = write!(path, " {}{} {}", if index == 0 { "" } else { "S" }, self.place(control), self.place(point));
        }
        let heads = [(head_at_start, r#" marker-start="url(#head)""#), (head_at_end, r#" marker-end="url(#head)""#)];
        _ = writeln!(
            self.body,
            r#"<path d="{path}"{}/>"#,
            heads.map(|(has, marker)| if has { marker } else { "" }).concat()
        );
    }

    pub fn finish(self) -> String {
        const MARGIN: f64 = 10.0;
        let (left, top) = (self.least.0 - MARGIN, self.least.1 - MARGIN);
        let (width, height) = (self.most.0 - left + MARGIN, self.most.1 - top + MARGIN);
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" class="coursec" width="{width:.0}" height="{height:.0}" viewBox="{left:.0} {top:.0} {width:.0} {height:.0}">
<style>
.coursec text {{ font: 12px ui-monospace, Consolas, "DejaVu Sans Mono", monospace; fill: #1c2430; white-space: pre }}
.coursec .heading {{ font-weight: bold }}
.coursec .label {{ fill: #9a3412; stroke: #fff; stroke-width: 4px; paint-order: stroke }}
.coursec rect {{ fill: #eef3fb; stroke: #6b7f9e }}
.coursec rect.leaf {{ fill: #fdf3dc; stroke: #b8933f }}
.coursec rect.paper {{ fill: #fff; stroke: none }}
.coursec path {{ fill: none; stroke: #6b7f9e }}
</style>
<marker id="head" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="8" markerHeight="8" orient="auto-start-reverse"><polygon points="0,0 8,4 0,8" fill="#6b7f9e"/></marker>
<rect class="paper" x="{left:.0}" y="{top:.0}" width="{width:.0}" height="{height:.0}"/>
{}</svg>
"##,
            self.body
        )
    }
}
