//! The worklist of a fixed-point iteration: a queue of numbers, in which each waits at most once.

use std::collections::VecDeque;

pub struct Worklist {
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
}

impl Worklist {
    /// Starts with every number below `count`.
    pub fn full(count: usize) -> Worklist {
        Worklist { queue: (0..count).collect(), is_queued: vec![true; count] }
    }

    pub fn push(&mut self, number: usize) {
        if !self.is_queued[number] {
            self.is_queued[number] = true;
            self.queue.push_back(number);
        }
    }

    pub fn pop(&mut self) -> Option<usize> {
        let number = self.queue.pop_front()?;
        self.is_queued[number] = false;
        Some(number)
    }
}
