//! Has `layout-rs` arrange a graph in layers, and draws what it decides.

use std::panic::{AssertUnwindSafe, catch_unwind};

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use rustc_hash::FxHashMap;

use super::graph::{Graph, Node};
use super::svg::{Canvas, box_size};

/// Arranging takes far more than linear time, and a larger picture could not be read anyway.
const MOST_ARROWS: usize = 250;

/// A box's text is this mark and its node's number, so that it can be told from the label of an arrow.
const NODE_MARK: char = '\0';

struct Drawing<'a> {
    canvas: &'a mut Canvas,
    nodes: &'a [Node],
}

impl Node {
    fn all_lines(&self) -> Vec<&str> {
        std::iter::once(&self.name).chain(&self.lines).map(String::as_str).collect()
    }
}

impl Graph {
    /// `None` if a graph that is all one group is too large. Among several, a large one gets a remark instead.
    pub(super) fn svg(&self) -> Option<String> {
        let mut canvas = Canvas::default();
        for (name, nodes) in &self.groups {
            let is_too_large = nodes.iter().map(|node| node.arrows.len()).sum::<usize>() > MOST_ARROWS;
            if is_too_large && self.groups.len() == 1 {
                return None;
            }
            canvas.text(
                (0.0, 8.0),
                &if is_too_large { format!("{name}: too large to draw here") } else { name.clone() },
                "heading",
            );
            if !is_too_large {
                arrange(
                    nodes,
                    if name.is_empty() { Orientation::LeftToRight } else { Orientation::TopToBottom },
                    &mut canvas,
                );
            }
            canvas.top = canvas.most.1 + 30.0;
        }
        Some(canvas.finish())
    }
}

/// For a few graphs, `layout-rs` fails an assertion as it straightens the arrows, before it has drawn anything.
/// Those are drawn with their layers left as they are.
fn arrange(nodes: &[Node], orientation: Orientation, canvas: &mut Canvas) {
    let mut draw =
        |is_plain| to_layout(nodes, orientation).do_it(false, false, is_plain, &mut Drawing { canvas, nodes });
    if catch_unwind(AssertUnwindSafe(|| draw(false))).is_err() {
        draw(true);
    }
}

fn to_layout(nodes: &[Node], orientation: Orientation) -> VisualGraph {
    let mut graph = VisualGraph::new(orientation);
    let add = |(number, node): (usize, &'_ Node)| {
        let ((width, height), shape) =
            (box_size(node.all_lines().into_iter()), ShapeKind::new_box(&format!("{NODE_MARK}{number}")));
        graph.add_node(Element::create(shape, StyleAttr::simple(), orientation, Point::new(width, height)))
    };
    let handles: FxHashMap<&str, _> =
        nodes.iter().map(|node| node.name.as_str()).zip(nodes.iter().enumerate().map(add)).collect();
    for node in nodes {
        node.arrows.iter().for_each(|(target, label)| {
            graph.add_edge(Arrow::simple(label), handles[node.name.as_str()], handles[target.as_str()])
        });
    }
    graph
}

impl RenderBackend for Drawing<'_> {
    fn draw_text(&mut self, centre: Point, text: &str, _: &StyleAttr) {
        match text.strip_prefix(NODE_MARK).and_then(|number| self.nodes.get(number.parse::<usize>().ok()?)) {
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
