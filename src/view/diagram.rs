//! A finite automaton as a textbook draws it: a circle for each state, and a double one if it accepts.

use std::fmt::Write;

use super::graph::Graph;
use super::spanning::{Alignment, SpanningTree};
use super::svg::{Canvas, LINE_HEIGHT, Point, width_of};
use super::{Unprintable, dot_escaped};

// In pixels.
const RADIUS: f64 = 16.0;
const LOOP_HEIGHT: f64 = 26.0;
/// The length of an arrow without its label, and the distance between two rows: in a DFA, and in an NFA.
const ARROW_LENGTH: f64 = 56.0;
const ROW_HEIGHT: f64 = 92.0;
const TIGHT_ARROW_LENGTH: f64 = 36.0;
const TIGHT_ROW_HEIGHT: f64 = 76.0;
/// An arrow that is in another's way bends by a multiple of this.
const BEND_STEP: f64 = 11.0;

/// In characters. The rest of a label is cut off.
const LONGEST_LABEL: usize = 24;
/// A DFA with more arrows is drawn as boxes, which list most of them.
const MOST_ARROWS_BETWEEN_CIRCLES: usize = 40;
/// Each arrow is tried against each circle.
const MOST_PLACED_CIRCLES: usize = 3_000;

pub struct Circle {
    pub name: String,
    /// The label of each arrow that comes from nowhere.
    pub starts: Vec<String>,
    pub is_accepting: bool,
    pub caption: Option<String>,
    /// A label, and the number of a circle.
    pub arrows: Vec<(String, usize)>,
}

pub struct Diagram {
    pub circles: Vec<Circle>,
    /// A column and a row for each circle, if their places are known.
    pub places: Option<Vec<Point>>,
}

fn shortened(label: &str) -> String {
    match label.char_indices().nth(LONGEST_LABEL) {
        Some((cut, _)) => format!("{}…", &label[..cut]),
        None => label.to_owned(),
    }
}

impl Diagram {
    pub(super) fn dot(&self) -> String {
        let mut text = String::from("digraph automaton {\n  rankdir=LR;\n  node [shape=circle];\n");
        for (number, circle) in self.circles.iter().enumerate() {
            let shape = if circle.is_accepting { ", shape=doublecircle" } else { "" };
            let caption = circle.caption.as_deref().map(|caption| format!(", xlabel=\"{}\"", dot_escaped(caption)));
            _ = writeln!(text, "  s{number} [label=\"{}\"{shape}{}];", circle.name, caption.unwrap_or_default());
            if !circle.starts.is_empty() {
                let label = dot_escaped(&circle.starts.join(" "));
                _ = writeln!(text, "  start{number} [label=\"{label}\", shape=plain];\n  start{number} -> s{number};");
            }
            for (label, target) in &circle.arrows {
                _ = writeln!(text, "  s{number} -> s{target} [label=\"{}\"];", dot_escaped(label));
            }
        }
        text + "}\n"
    }

    pub(super) fn svg(mut self) -> Result<String, Unprintable> {
        for (label, _) in self.circles.iter_mut().flat_map(|circle| &mut circle.arrows) {
            *label = shortened(label);
        }
        let arrow_count: usize = self.circles.iter().map(|circle| circle.arrows.len()).sum();
        let centres = match &self.places {
            Some(_) if self.circles.len() > MOST_PLACED_CIRCLES => return Err(Unprintable::TooLarge("3,000 states")),
            Some(places) => self.centres_at(places),
            None if arrow_count > MOST_ARROWS_BETWEEN_CIRCLES => return self.as_boxes().outline_svg(),
            None => self.centres_along_tree(),
        };
        let mut drawing =
            Drawing { canvas: Canvas::default(), centres: &centres, taken: Vec::new(), lines: Vec::new() };
        for (number, circle) in self.circles.iter().enumerate() {
            drawing.circle(number, circle);
        }
        // Short arrows choose first, so that they stay straight and the long ones go around them.
        let mut arrows = Vec::new();
        for (from, circle) in self.circles.iter().enumerate() {
            arrows.extend(circle.arrows.iter().filter(|&&(_, to)| to != from).map(|(label, to)| (from, *to, label)));
        }
        arrows.sort_by_key(|&(from, to, _)| distance(centres[from], centres[to]) as u64);
        for (from, to, label) in arrows {
            let has_twin = self.circles[to].arrows.iter().any(|&(_, back)| back == from);
            drawing.arrow(from, to, label, has_twin);
        }
        Ok(drawing.canvas.finish())
    }

    /// Each column is as far from the next as the longest label between them needs.
    fn centres_at(&self, places: &[Point]) -> Vec<Point> {
        let column_count = places.iter().map(|&(column, _)| column as usize + 1).max().unwrap_or(0);
        let mut widths = vec![2.0 * RADIUS + TIGHT_ARROW_LENGTH; column_count];
        for (circle, &(column, _)) in self.circles.iter().zip(places) {
            for (label, _) in &circle.arrows {
                let width = &mut widths[column as usize];
                *width = width.max(2.0 * RADIUS + TIGHT_ARROW_LENGTH / 2.0 + width_of(label));
            }
        }
        let mut lefts = vec![0.0];
        for width in &widths {
            lefts.push(lefts[lefts.len() - 1] + width);
        }
        let x_of = |column: f64| lefts[column as usize] + column.fract() * widths[column as usize];
        places.iter().map(|&(column, row)| (x_of(column), row * TIGHT_ROW_HEIGHT)).collect()
    }

    fn centres_along_tree(&self) -> Vec<Point> {
        let targets_of = |circle: &Circle| circle.arrows.iter().map(|&(_, target)| target).collect();
        let tree = SpanningTree::of(&self.circles.iter().map(targets_of).collect::<Vec<_>>());
        // All arrows are equally long, so that the circles stand in columns.
        let labels = self.circles.iter().flat_map(|circle| &circle.arrows);
        let gap = ARROW_LENGTH + labels.map(|(label, _)| width_of(label)).fold(0.0, f64::max);
        let count = self.circles.len();
        tree.centres(&vec![(2.0 * RADIUS, ROW_HEIGHT); count], &vec![gap; count], Alignment::Middle)
    }

    fn as_boxes(&self) -> Graph {
        const NO_SOURCE_LINE: u32 = 0;
        let mut graph = Graph::default();
        graph.start_group("");
        for circle in &self.circles {
            let mut lines = circle.starts.clone();
            if circle.is_accepting {
                lines.push(format!("accept {}", circle.caption.as_deref().unwrap_or_default()));
            }
            let lines = lines.into_iter().map(|line| (line, NO_SOURCE_LINE)).collect();
            let arrows = circle.arrows.iter().map(|(label, to)| (self.circles[*to].name.clone(), label.clone()));
            graph.add(circle.name.clone(), lines, arrows.collect());
        }
        graph
    }
}

fn distance(first: Point, second: Point) -> f64 {
    f64::hypot(first.0 - second.0, first.1 - second.1)
}

/// The point at `length` from `start`, on the way to `goal`.
fn towards(start: Point, goal: Point, length: f64) -> Point {
    let share = length / distance(start, goal);
    (start.0 + (goal.0 - start.0) * share, start.1 + (goal.1 - start.1) * share)
}

/// A cubic Bézier curve from the rim of one circle to that of another.
struct Arc([Point; 4]);

impl Arc {
    /// It bulges by about `bend` to the left of its direction.
    fn new(from: Point, to: Point, bend: f64) -> Arc {
        let length = distance(from, to);
        let aside = ((to.1 - from.1) / length * bend * 1.2, (from.0 - to.0) / length * bend * 1.2);
        // The control points of a long arc stay near its ends, so that it rises at once and then runs level.
        let inset = f64::min(length / 3.0, 2.0 * RADIUS + bend.abs() / 4.0);
        let control = |near, far| {
            let on_line = towards(near, far, inset);
            (on_line.0 + aside.0, on_line.1 + aside.1)
        };
        let (first, second) = (control(from, to), control(to, from));
        Arc([towards(from, first, RADIUS), first, second, towards(to, second, RADIUS)])
    }

    /// `share` is 0 at the start, and 1 at the end.
    fn at(&self, share: f64) -> Point {
        let rest = 1.0 - share;
        let weights = [rest.powi(3), 3.0 * rest * rest * share, 3.0 * rest * share * share, share.powi(3)];
        let mut point = (0.0, 0.0);
        for (weight, (x, y)) in weights.iter().zip(self.0) {
            point = (point.0 + weight * x, point.1 + weight * y);
        }
        point
    }

    /// The centre of a label that touches it on the left, or for a `side` of -1 on the right.
    fn beside(&self, share: f64, side: f64, label: &str) -> Point {
        let (point, ahead) = (self.at(share), self.at(share + 0.01));
        let length = distance(point, ahead);
        let normal = (side * (ahead.1 - point.1) / length, side * (point.0 - ahead.0) / length);
        let offset = normal.0.abs() * (width_of(label) / 2.0 + 3.0) + normal.1.abs() * LINE_HEIGHT / 2.0;
        (point.0 + normal.0 * offset, point.1 + normal.1 * offset)
    }

    /// Points along it, close enough together that none of the obstacles fits between two.
    fn samples(&self) -> impl Iterator<Item = Point> {
        const MOST_SAMPLES: f64 = 200.0;
        let count = f64::min(MOST_SAMPLES, 4.0 + distance(self.0[0], self.0[3]) / 6.0) as usize;
        (1..count).map(move |index| self.at(index as f64 / count as f64))
    }
}

/// A rectangle that arrows and labels should keep out of.
#[derive(Clone, Copy)]
struct Obstacle {
    centre: Point,
    /// Half its width and half its height.
    reach: Point,
    /// The circle that it is, if it is one. An arrow may touch its own two.
    circle: Option<usize>,
}

impl Obstacle {
    fn text(centre: Point, text: &str) -> Obstacle {
        Obstacle { centre, reach: (width_of(text) / 2.0 + 1.0, LINE_HEIGHT * 0.4), circle: None }
    }

    fn overlaps(&self, centre: Point, reach: Point) -> bool {
        (self.centre.0 - centre.0).abs() < self.reach.0 + reach.0
            && (self.centre.1 - centre.1).abs() < self.reach.1 + reach.1
    }
}

struct Drawing<'a> {
    canvas: Canvas,
    centres: &'a [Point],
    /// The circles and the texts.
    taken: Vec<Obstacle>,
    /// Points along the arrows. Another arrow may cross them, but a label should not.
    lines: Vec<Obstacle>,
}

impl Drawing<'_> {
    fn write(&mut self, centre: Point, text: &str, class: &str) {
        self.canvas.centred_text(centre, text, class);
        self.taken.push(Obstacle::text(centre, text));
    }

    /// With all that belongs to it alone: its start arrow, its loop above it, and its caption below.
    fn circle(&mut self, number: usize, circle: &Circle) {
        const INNER_RADIUS: f64 = RADIUS - 3.0;
        const CLEARANCE: f64 = RADIUS + 2.0;
        let (x, y) = self.centres[number];
        self.canvas.circle((x, y), RADIUS, if circle.is_accepting { "leaf" } else { "" });
        if circle.is_accepting {
            self.canvas.circle((x, y), INNER_RADIUS, "leaf");
        }
        self.canvas.centred_text((x, y), &circle.name, "");
        self.taken.push(Obstacle { centre: (x, y), reach: (CLEARANCE, CLEARANCE), circle: Some(number) });

        if !circle.starts.is_empty() {
            let (label, tail) = (circle.starts.join(" "), x - RADIUS - TIGHT_ARROW_LENGTH);
            self.canvas.arrow_through(&[(tail, y), (x - RADIUS, y)]);
            self.write((tail - width_of(&label) / 2.0 - 4.0, y), &label, "");
        }
        if let Some(caption) = &circle.caption {
            self.write((x, y + RADIUS + LINE_HEIGHT * 0.7), &shortened(caption), "heading");
        }
        if let Some((label, _)) = circle.arrows.iter().find(|&&(_, target)| target == number) {
            let (foot, top) = (y - RADIUS * 0.87, y - RADIUS - LOOP_HEIGHT);
            let (start, end) = ((x - RADIUS / 2.0, foot), (x + RADIUS / 2.0, foot));
            self.canvas.curve(&[(start, (x - RADIUS * 1.3, top)), ((x + RADIUS * 1.3, top), end)], (false, true));
            let reach = (RADIUS * 0.7, LOOP_HEIGHT / 3.0);
            self.taken.push(Obstacle { centre: (x, top + LOOP_HEIGHT * 0.6), reach, circle: None });
            self.write((x, top - 2.0), label, "label");
        }
    }

    /// Takes the least bend with which the arrow and its label are in nothing's way, or else in that of the fewest.
    /// Two arrows between the same circles both bend to their left.
    fn arrow(&mut self, from: usize, to: usize, label: &str, has_twin: bool) {
        const MOST_BEND_STEPS: i32 = 24;
        /// An arrow through a circle is much worse than a label that touches something.
        const FAULTS_OF_CROSSING: usize = 10;
        let (start, end) = (self.centres[from], self.centres[to]);
        let middle = ((start.0 + end.0) / 2.0, (start.1 + end.1) / 2.0);
        let spare = BEND_STEP * f64::from(MOST_BEND_STEPS);
        let reach = ((start.0 - end.0).abs() / 2.0 + spare, (start.1 - end.1).abs() / 2.0 + spare);
        let near_of = |all: &[Obstacle]| all.iter().copied().filter(|each| each.overlaps(middle, reach)).collect();
        let (near, near_lines): (Vec<_>, Vec<_>) = (near_of(&self.taken), near_of(&self.lines));

        let mut best = (usize::MAX, 0.0, middle);
        'search: for steps in i32::from(has_twin)..=MOST_BEND_STEPS {
            for side in if has_twin { &[1.0][..] } else { &[1.0, -1.0] } {
                let bend = side * BEND_STEP * f64::from(steps);
                let arc = Arc::new(start, end, bend);
                let is_crossed = |each: &&Obstacle| arc.samples().any(|point| each.overlaps(point, (0.0, 0.0)));
                let others = near.iter().filter(|each| each.circle != Some(from) && each.circle != Some(to));
                let crossed = others.filter(is_crossed).count();
                for share in [0.5, 0.35, 0.65] {
                    let own = Obstacle::text(arc.beside(share, *side, label), label);
                    let covered = near.iter().chain(&near_lines).filter(|each| each.overlaps(own.centre, own.reach));
                    let faults = crossed * FAULTS_OF_CROSSING + covered.count();
                    if faults < best.0 {
                        best = (faults, bend, own.centre);
                    }
                }
                if best.0 == 0 {
                    break 'search;
                }
            }
        }
        let (_, bend, label_centre) = best;
        let arc = Arc::new(start, end, bend);
        self.canvas.curve(&[(arc.0[0], arc.0[1]), (arc.0[2], arc.0[3])], (false, true));
        self.lines.extend(arc.samples().map(|centre| Obstacle { centre, reach: (0.0, 0.0), circle: None }));
        self.write(label_centre, label, "label");
    }
}
