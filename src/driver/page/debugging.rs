//! The route of the MIPS debugger.

use serde_json::{Value, json};

use super::running::execute;
use super::{Answer, Request};
use crate::driver::Engine;
use crate::sim::{Move, Wish};

pub fn debug(request: &Request) -> Answer {
    let wish = Wish {
        steps: request.number("steps"),
        to: request.choice("move", Move::Stay)?,
        breakpoints: request.lines("breakpoints")?,
        code_breakpoints: request.lines("code_breakpoints")?,
    };
    execute(request, Engine::Mips, |program, input, output| match program.debug(&wish, input, output) {
        Some((mut state, assembly)) => {
            state["code"] = json!(assembly);
            state
        }
        // The text is code for another machine.
        None => Value::Null,
    })
}
