//! Counts of executed instructions, and what they would cost in each year's contest.

use std::fmt;

use serde_json::json;

/// The classes in which the SysY course's MARS counts.
#[derive(Clone, Copy)]
pub enum Class {
    Div,
    Mul,
    Jump,
    Memory,
    Other,
}

const CLASS_NAMES: [&str; 5] = ["div", "mul", "jump", "memory", "other"];

/// In tenths, in the order of [`Class`].
const WEIGHTS: [(&str, [u64; 5]); 5] = [
    ("2021", [1000, 30, 15, 25, 10]),
    ("2022", [500, 40, 12, 20, 10]),
    ("2023", [250, 40, 20, 30, 10]),
    ("2024", [500, 30, 30, 40, 10]),
    ("2025", [150, 50, 20, 30, 10]),
];

/// What a program executed. It prints as a small table.
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    counts: [u64; 5],
    /// Whether these are MIPS instructions, which the contests put a price on.
    is_priced: bool,
}

impl Statistics {
    pub(crate) fn priced() -> Statistics {
        Statistics { is_priced: true, ..Statistics::default() }
    }

    pub(crate) fn add(&mut self, class: Class, count: u64) {
        self.counts[class as usize] += count;
    }

    /// How many instructions were executed.
    pub fn instructions(&self) -> u64 {
        self.counts.iter().sum()
    }

    fn costs(&self) -> impl Iterator<Item = (&'static str, f64)> {
        let tenths =
            |weights: [u64; 5]| weights.iter().zip(self.counts).map(|(weight, count)| weight * count).sum::<u64>();
        WEIGHTS.into_iter().filter(|_| self.is_priced).map(move |(year, weights)| (year, tenths(weights) as f64 / 10.0))
    }

    /// One JSON object on one line.
    pub fn to_json(&self) -> String {
        let counts = CLASS_NAMES.iter().zip(self.counts).map(|(name, count)| format!(", \"{name}\": {count}"));
        let costs = self.costs().map(|(year, cost)| format!(", \"cost{year}\": {}", json!(cost)));
        format!("{{\"instructions\": {}{}}}", self.instructions(), counts.chain(costs).collect::<String>())
    }
}

impl fmt::Display for Statistics {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "instructions {:>14}", self.instructions())?;
        CLASS_NAMES.iter().zip(self.counts).try_for_each(|(name, count)| write!(out, "\n  {name:10} {count:>14}"))?;
        self.costs().try_for_each(|(year, cost)| write!(out, "\ncost in {year} {cost:>16.1}"))
    }
}
