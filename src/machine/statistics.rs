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

/// A profile is at the prices of the latest year.
pub const PROFILE_YEAR: &str = WEIGHTS[WEIGHTS.len() - 1].0;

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

    pub(crate) fn emptied(&self) -> Statistics {
        Statistics { is_priced: self.is_priced, ..Statistics::default() }
    }

    pub(crate) fn is_priced(&self) -> bool {
        self.is_priced
    }

    /// The cost in a profile, in tenths. Without prices, each instruction costs 1.
    pub(crate) fn tenths(&self) -> u64 {
        let weights = if self.is_priced { WEIGHTS[WEIGHTS.len() - 1].1 } else { [10; 5] };
        weights.iter().zip(self.counts).map(|(weight, count)| weight * count).sum()
    }

    pub(crate) fn add(&mut self, class: Class, count: u64) {
        self.counts[class as usize] += count;
    }

    /// How many instructions were executed.
    pub fn instructions(&self) -> u64 {
        self.counts.iter().sum()
    }

    /// The cost in each year's contest. There is none unless the instructions are priced.
    fn costs(&self) -> Vec<(&'static str, f64)> {
        let mut costs = Vec::new();
        if self.is_priced {
            for (year, weights) in WEIGHTS {
                let tenths: u64 = weights.iter().zip(self.counts).map(|(weight, count)| weight * count).sum();
                costs.push((year, tenths as f64 / 10.0));
            }
        }
        costs
    }

    /// The cost in one year's contest, or in the latest if that year's prices are not known.
    pub(crate) fn cost_in(&self, year: Option<u16>) -> Option<f64> {
        let costs = self.costs();
        let own = costs.iter().find(|(known, _)| known.parse().ok() == year);
        own.or(costs.last()).map(|&(_, cost)| cost)
    }

    /// One JSON object on one line.
    pub fn to_json(&self) -> String {
        let mut members = vec![format!("\"instructions\": {}", self.instructions())];
        for (name, count) in CLASS_NAMES.iter().zip(self.counts) {
            members.push(format!("\"{name}\": {count}"));
        }
        for (year, cost) in self.costs() {
            members.push(format!("\"cost{year}\": {}", json!(cost)));
        }
        format!("{{{}}}", members.join(", "))
    }
}

impl fmt::Display for Statistics {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "instructions {:>14}", self.instructions())?;
        for (name, count) in CLASS_NAMES.iter().zip(self.counts) {
            write!(out, "\n  {name:10} {count:>14}")?;
        }
        for (year, cost) in self.costs() {
            write!(out, "\ncost in {year} {cost:>16.1}")?;
        }
        Ok(())
    }
}
