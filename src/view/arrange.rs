//! Layered graph drawing, after Sugiyama: has `layout-rs` arrange a graph, and draws what it decides.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;
use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use rustc_hash::FxHashMap;

use super::graph::{Graph, Node};
use super::svg::{Canvas, LINE_HEIGHT, box_size};
use super::{Unprintable, attempts};

/// Arranging takes far more than linear time, and a larger picture could not be read anyway.
const MOST_ARROWS: usize = 250;
/// Most states of an automaton lead to the same few, so its arrows become a tangle much sooner.
const MOST_ARROWS_OF_AUTOMATON: usize = 50;

/// A box's text is this mark and its node's number, so that it can be told from the label of an arrow.
const NODE_MARK: char = '\0';

/// The groups are drawn one below the other, this far apart.
const GROUP_GAP: f64 = 30.0;

/// What `layout-rs` draws on.
struct Drawing<'a> {
    canvas: &'a mut Canvas,
    nodes: &'a [Node],
}

impl Node {
    pub fn all_lines(&self) -> Vec<&str> {
        std::iter::once(&self.name).chain(&self.lines).map(String::as_str).collect()
    }
}

impl Graph {
    /// A flow graph that is too large is refused if it is alone. Among several, it gets a remark instead.
    pub(super) fn svg(&self) -> Result<String, Unprintable> {
        let mut canvas = Canvas::default();
        for (name, nodes) in &self.groups {
            // An automaton has no name and reads across. A function's flow graph reads down.
            let is_automaton = name.is_empty();
            if is_automaton && arrow_count(nodes) > MOST_ARROWS_OF_AUTOMATON {
                return self.outline_svg();
            }
            let is_too_large = arrow_count(nodes) > MOST_ARROWS;
            if is_too_large && self.groups.len() == 1 {
                return Err(Unprintable::TooLarge("250 arrows"));
            }
            let heading_start = (0.0, LINE_HEIGHT / 2.0);
            if is_too_large {
                canvas.text(heading_start, &format!("{name}: too large to draw here"), "heading");
            } else {
                canvas.text(heading_start, name, "heading");
                let orientation = if is_automaton { Orientation::LeftToRight } else { Orientation::TopToBottom };
                arrange(nodes, orientation, &mut canvas);
            }
            canvas.top = canvas.most.1 + GROUP_GAP;
        }
        Ok(canvas.finish())
    }
}

fn arrow_count(nodes: &[Node]) -> usize {
    nodes.iter().map(|node| node.arrows.len()).sum()
}

/// For a few graphs, `layout-rs` fails an assertion as it straightens the arrows, before it has drawn anything.
/// Those are drawn with their layers left as they are.
fn arrange(nodes: &[Node], orientation: Orientation, canvas: &mut Canvas) {
    let mut draw =
        |is_plain| to_layout(nodes, orientation).do_it(false, false, is_plain, &mut Drawing { canvas, nodes });
    if !attempts::succeeds(|| draw(false)) {
        draw(true);
    }
}

fn to_layout(nodes: &[Node], orientation: Orientation) -> VisualGraph {
    let mut graph = VisualGraph::new(orientation);
    // `layout-rs` looks for a cycle by trying every path, which takes exponential time. So it is told not to check the
    // graph, and gets the arrows in an order in which nothing leads on from an arrow's end.
    graph.dag.set_validate(false);
    let mut handles = Vec::new();
    for (number, node) in nodes.iter().enumerate() {
        let (width, height) = box_size(&node.all_lines());
        let shape = ShapeKind::new_box(&format!("{NODE_MARK}{number}"));
        let element = Element::create(shape, StyleAttr::simple(), orientation, Point::new(width, height));
        handles.push(graph.add_node(element));
    }
    for (arrow, from, to) in arrows_without_cycles(nodes) {
        graph.add_edge(arrow, handles[from], handles[to]);
    }
    graph
}

/// Each arrow with the numbers of its nodes, in topological order. One that would close a cycle is turned around.
fn arrows_without_cycles(nodes: &[Node]) -> Vec<(Arrow, usize, usize)> {
    let numbers: FxHashMap<&String, usize> = nodes.iter().map(|node| &node.name).zip(0..).collect();
    let mut reaches = vec![FixedBitSet::with_capacity(nodes.len()); nodes.len()];
    for (number, reached) in reaches.iter_mut().enumerate() {
        reached.insert(number);
    }
    let mut arrows = Vec::new();
    for (start, node) in nodes.iter().enumerate() {
        for (target, label) in &node.arrows {
            let (arrow, end) = (Arrow::simple(label), numbers[target]);
            let closes_cycle = start != end && reaches[end].contains(start);
            let (arrow, from, to) = if closes_cycle { (arrow.reverse(), end, start) } else { (arrow, start, end) };
            let beyond = reaches[to].clone();
            for reached in reaches.iter_mut().filter(|reached| reached.contains(from)) {
                reached.union_with(&beyond);
            }
            arrows.push((arrow, from, to));
        }
    }
    // A node reaches more than any that comes after it.
    arrows.sort_by_key(|&(_, from, _)| Reverse(reaches[from].count_ones(..)));
    arrows
}

impl<'a> Drawing<'a> {
    /// The node that a box's text stands for. `None` for the label of an arrow.
    fn marked_node(&self, text: &str) -> Option<&'a Node> {
        let number: usize = text.strip_prefix(NODE_MARK)?.parse().ok()?;
        self.nodes.get(number)
    }
}

impl RenderBackend for Drawing<'_> {
    fn draw_text(&mut self, centre: Point, text: &str, _: &StyleAttr) {
        match self.marked_node(text) {
            Some(node) => self.canvas.text_box((centre.x, centre.y), &node.all_lines(), &node.sources, ""),
            None => self.canvas.centred_text((centre.x, centre.y), text, "label"),
        }
    }

    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        heads: (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        label: &str,
    ) {
        let points: Vec<_> = path.iter().map(|(first, second)| ((first.x, first.y), (second.x, second.y))).collect();
        self.canvas.curve(&points, heads);
        if !label.is_empty() {
            self.canvas.centred_text(points[points.len() / 2].1, label, "label");
        }
    }

    // A box is drawn with its text, and no other shape is used.
    fn draw_rect(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>, _: Option<ClipHandle>) {}

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
