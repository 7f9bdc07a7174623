//! Starts the processor, deals with what interrupts it, and reports on the run.

use super::cpu::Cpu;
use super::dialect::Simulator::Spim;
use super::exception::Exception;
use super::isa::Op;
use super::{Image, address_of};
use crate::machine::{Console, Controls, Halt, Location, Statistics, Stop};
use crate::source::Source;

/// `text` is the assembly, which a trace quotes.
pub fn run(image: &Image, text: &Source, console: &mut Console, mut controls: Controls) -> Halt {
    console.keeps_carriage_returns = image.like.is_some();
    let mut cpu = Cpu::new(image);
    let mut steps = 0;
    let stop = loop {
        let exception = if controls.trace.is_none() && controls.max_steps == u64::MAX {
            cpu.execute(console, |_| Ok(()))
        } else {
            cpu.execute(console, |index| {
                if image.instructions[index].class().is_none() {
                    return Ok(());
                } else if steps == controls.max_steps {
                    return Err(Stop::step_limit(steps));
                }
                steps += 1;
                let line = image.lines[index].1;
                if let Some(trace) = &mut controls.trace {
                    writeln!(trace, "0x{:08x} {line:>5}: {}", address_of(index), text.excerpt(line))?;
                }
                Ok(())
            })
        };
        if let Err(stop) = handle(exception, &mut cpu, image, console) {
            break stop;
        }
    };

    let locate =
        |index: usize| Location { source_line: image.lines[index].0, code_line: image.lines[index].1, function: None };
    let mut statistics = Statistics::priced();
    let mut costs = Vec::new();
    for (index, (instruction, count)) in image.instructions.iter().zip(cpu.counts()).enumerate() {
        let Some(class) = instruction.class().filter(|_| count > 0) else { continue };
        statistics.add(class, count);
        if controls.wants_profile {
            let function = Some(image.function_at(index).to_owned());
            costs.push((Location { function, ..locate(index) }, class, count));
        }
    }
    let caller = cpu.last_call.filter(|_| image.lines[cpu.pc - 1].0 == 0);
    Halt { costs, ..Halt::new(stop, statistics, std::iter::once(cpu.pc - 1).chain(caller), locate) }
}

/// Succeeds if the program goes on, which it does only as in spim.
fn handle(exception: Exception, cpu: &mut Cpu, image: &Image, console: &mut Console) -> Result<(), Stop> {
    let instruction = image.instructions[cpu.pc - 1];
    let Some(notice) = exception.notice_of_spim(instruction.op).filter(|_| image.like == Some(Spim)) else {
        return Err(exception.into_stop());
    };
    console.print(notice.as_bytes())?;
    if let Stop::Fault(message) = exception.into_stop() {
        console.print_error(format!("run-time error at line {}: {message}\n", image.lines[cpu.pc - 1].1).as_bytes());
    }
    if matches!(instruction.op, Op::Lw | Op::Lh | Op::Lhu | Op::Lb | Op::Lbu) {
        cpu.registers[usize::from(instruction.d)] = 0;
    }
    Ok(())
}
