//! Draws a graph that has too many arrows to follow by eye. Only those of a spanning tree are drawn, and each box lists
//! its others as text.

use rustc_hash::FxHashMap;

use super::Unprintable;
use super::graph::{Graph, Node};
use super::spanning::{Alignment, SpanningTree};
use super::svg::{Canvas, LINE_HEIGHT, Point, box_size, width_of};

/// In pixels: between two boxes, one above the other, and the part of an arrow that has no label.
const BOX_GAP: f64 = 12.0;
const BEND_WIDTH: f64 = 70.0;
/// In characters: how long a line of listed arrows may get.
const LIST_WIDTH: usize = 56;
/// A larger picture would be more than a browser can show.
const MOST_LINES: usize = 50_000;

impl Graph {
    /// For a graph that is all one group.
    pub(super) fn outline_svg(&self) -> Result<String, Unprintable> {
        let (_, nodes) = &self.groups[0];
        if nodes.iter().map(|node| 1 + node.lines.len() + node.arrows.len()).sum::<usize>() > MOST_LINES {
            return Err(Unprintable::TooLarge("50,000 lines and arrows"));
        }
        let mut canvas = Canvas::default();
        draw(nodes, &mut canvas);
        Ok(canvas.finish())
    }
}

fn draw(nodes: &[Node], canvas: &mut Canvas) {
    let numbers: FxHashMap<&String, usize> = nodes.iter().map(|node| &node.name).zip(0..).collect();
    let targets_of = |node: &Node| node.arrows.iter().map(|(target, _)| numbers[target]).collect();
    let targets: Vec<Vec<usize>> = nodes.iter().map(targets_of).collect();
    let tree = SpanningTree::of(&targets);

    let mut lists = Vec::new();
    let mut sizes: Vec<Point> = Vec::new();
    let mut labels = Vec::new();
    for (number, node) in nodes.iter().enumerate() {
        let is_drawn = |arrow: usize| tree.parents[targets[number][arrow]] == Some((number, arrow));
        let list = listed((0..node.arrows.len()).filter(|&arrow| !is_drawn(arrow)).map(|arrow| &node.arrows[arrow]));
        let mut lines = node.all_lines();
        lines.extend(list.iter().map(String::as_str));
        sizes.push(box_size(&lines));
        lists.push(list);
        labels.push(tree.parents[number].map_or("", |(parent, arrow)| nodes[parent].arrows[arrow].1.as_str()));
    }
    let with_gaps: Vec<Point> = sizes.iter().map(|&(width, height)| (width, height + BOX_GAP)).collect();
    let gaps: Vec<f64> = labels.iter().map(|label| BEND_WIDTH + width_of(label)).collect();
    let centres = tree.centres(&with_gaps, &gaps, Alignment::Top);
    // Arrows leave and enter a box beside its name.
    let name_level = |number: usize| centres[number].1 - sizes[number].1 / 2.0 + LINE_HEIGHT * 0.75;

    for (number, node) in nodes.iter().enumerate() {
        let (centre, (width, _)) = (centres[number], sizes[number]);
        if let Some((parent, _)) = tree.parents[number] {
            let start = (centres[parent].0 + sizes[parent].0 / 2.0, name_level(parent));
            let end = (centre.0 - width / 2.0, name_level(number));
            let trunk = start.0 + BEND_WIDTH / 3.0;
            canvas.arrow_through(&[start, (trunk, start.1), (trunk, end.1), end]);
            canvas.text((trunk + BEND_WIDTH / 6.0, end.1 - LINE_HEIGHT / 2.0), labels[number], "label");
        }
        canvas.box_with_notes(centre, &node.all_lines(), &node.sources, &lists[number]);
    }
}

/// `id ⇒ I5   ( ⇒ I4`, on as many lines as it needs.
fn listed<'a>(arrows: impl Iterator<Item = &'a (String, String)>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for (target, label) in arrows {
        let entry = format!("{label} ⇒ {target}");
        match lines.last_mut() {
            Some(line) if line.len() + entry.len() < LIST_WIDTH => *line += &format!("   {entry}"),
            _ => lines.push(entry),
        }
    }
    lines
}
