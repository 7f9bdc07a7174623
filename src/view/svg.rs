//! Draws boxes, text and arrows as SVG. Text is set in a fixed-width font, so that its size is known.

use std::fmt::Write;

// In pixels, for the 12-pixel font of the style sheet.
const CHARACTER_WIDTH: f64 = 7.3;
pub const LINE_HEIGHT: f64 = 16.0;
const PADDING: f64 = 7.0;
/// SVG places text by its baseline, which is this far below the middle of the line.
const BASELINE_DROP: f64 = 4.0;

/// In characters. The rest of a line is cut off.
const LONGEST_LINE: usize = 120;
/// From here on are the East Asian scripts, whose characters take two columns.
const FIRST_WIDE_CHARACTER: char = '\u{2e80}';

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
            '&' | '<' | '>' | '"' | '\'' => {
                _ = write!(out, "&#{};", character as u32);
            }
            '\n' | '\t' => out.push(character),
            // XML forbids most of these, even when they are escaped.
            _ if character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}') => {
                out.push(char::REPLACEMENT_CHARACTER)
            }
            _ => out.push(character),
        }
    }
    out
}

fn shortened(line: &str) -> String {
    match line.char_indices().nth(LONGEST_LINE) {
        Some((cut, _)) => format!("{}…", &line[..cut]),
        None => line.to_owned(),
    }
}

pub fn width_of(line: &str) -> f64 {
    let columns_of = |character| if character >= FIRST_WIDE_CHARACTER { 2.0 } else { 1.0 };
    let columns: f64 = shortened(line).chars().map(columns_of).sum();
    columns * CHARACTER_WIDTH
}

/// The size of a box around these lines.
pub fn box_size(lines: &[&str]) -> Point {
    let widest = lines.iter().map(|line| width_of(line)).fold(0.0, f64::max);
    (widest + 2.0 * PADDING, lines.len() as f64 * LINE_HEIGHT + PADDING)
}

fn class_of_line(index: usize, line_count: usize, sources: &[u32]) -> String {
    let source = if index == 0 { None } else { sources.get(index - 1) };
    match source {
        None if line_count > 1 => "heading".to_owned(),
        None | Some(0) => String::new(),
        Some(source) => format!("line-{source}"),
    }
}

impl Canvas {
    /// Grows the picture so that it has this point.
    fn include(&mut self, (x, y): Point) {
        let y = y + self.top;
        self.least = (self.least.0.min(x), self.least.1.min(y));
        self.most = (self.most.0.max(x), self.most.1.max(y));
    }

    /// Includes a point, and gives its coordinates as SVG writes them.
    fn place(&mut self, (x, y): Point) -> String {
        self.include((x, y));
        format!("{x:.1} {:.1}", y + self.top)
    }

    /// `start` is the left end of the line's middle.
    pub fn text(&mut self, start: Point, line: &str, class: &str) {
        self.include((start.0 + width_of(line), start.1 + LINE_HEIGHT / 2.0));
        let place = self.place((start.0, start.1 + BASELINE_DROP));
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
        let classes: Vec<String> = (0..lines.len()).map(|index| class_of_line(index, lines.len(), sources)).collect();
        self.box_of_lines(centre, lines, &classes, class);
    }

    /// The same, with notes after the lines, which look like the labels of arrows.
    pub fn box_with_notes(&mut self, centre: Point, lines: &[&str], sources: &[u32], notes: &[String]) {
        let count = lines.len() + notes.len();
        let mut classes: Vec<String> = (0..lines.len()).map(|index| class_of_line(index, count, sources)).collect();
        classes.resize(count, "note".to_owned());
        let all: Vec<&str> = lines.iter().copied().chain(notes.iter().map(String::as_str)).collect();
        self.box_of_lines(centre, &all, &classes, "");
    }

    fn box_of_lines(&mut self, centre: Point, lines: &[&str], line_classes: &[String], class: &str) {
        let (width, height) = box_size(lines);
        let corner = (centre.0 - width / 2.0, centre.1 - height / 2.0);
        self.include((corner.0 + width, corner.1 + height));
        let place = self.place(corner);
        _ = writeln!(
            self.body,
            r#"<rect class="{class}" transform="translate({place})" width="{width:.1}" height="{height:.1}" rx="4"/>"#
        );
        for (index, (line, class)) in lines.iter().zip(line_classes).enumerate() {
            let middle = corner.1 + PADDING / 2.0 + LINE_HEIGHT * (index as f64 + 0.5);
            self.text((corner.0 + PADDING, middle), line, class);
        }
    }

    /// It is a square with round corners, so that it is styled as the boxes are.
    pub fn circle(&mut self, centre: Point, radius: f64, class: &str) {
        self.include((centre.0 + radius, centre.1 + radius));
        let (place, size) = (self.place((centre.0 - radius, centre.1 - radius)), 2.0 * radius);
        _ = writeln!(
            self.body,
            r#"<rect class="{class}" transform="translate({place})" width="{size}" height="{size}" rx="{radius}"/>"#
        );
    }

    /// Straight from each point to the next.
    pub fn arrow_through(&mut self, points: &[Point]) {
        let places: Vec<String> = points.iter().map(|&point| self.place(point)).collect();
        _ = writeln!(self.body, r#"<path d="M{}" marker-end="url(#head)"/>"#, places.join(" L"));
    }

    /// A cubic Bézier spline: a start and its control point, and then each further point with the control point
    /// before it.
    pub fn curve(&mut self, points: &[(Point, Point)], (head_at_start, head_at_end): (bool, bool)) {
        let (start, control) = points[0];
        let mut path = format!("M{} C{}", self.place(start), self.place(control));
        for (index, &(control, point)) in points[1..].iter().enumerate() {
            // The first completes the `C`. Each `S` goes on smoothly, with the control point before it mirrored.
            let command = if index == 0 { "" } else { "S" };
            _ = write!(path, " {command}{} {}", self.place(control), self.place(point));
        }
        let start_marker = if head_at_start { r#" marker-start="url(#head)""# } else { "" };
        let end_marker = if head_at_end { r#" marker-end="url(#head)""# } else { "" };
        _ = writeln!(self.body, r#"<path d="{path}"{start_marker}{end_marker}/>"#);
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
.coursec .note {{ fill: #9a3412 }}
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
