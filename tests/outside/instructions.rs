//! Each instruction that the simulator takes does what it does in spim and in MARS.

use coursec::{Engine, Level, RunOptions, Simulator};
use rayon::prelude::*;

use crate::common::differences::{self, REFUSED, STOPS};
use crate::common::{Program, load, testdata};
use crate::tools::{Scratch, mars, spim};

/// A line is mnemonics, and the code in which each stands for `@`. The code has `$t0`, `$t1` and `$f2` to `$f8` as
/// operands, and leaves its result in `$a0`. `taken` is a label after an instruction that changes `$a0`.
const IN_BOTH: &str = "
add addu sub subu and or xor nor mul slt sltu movn movz sllv srlv srav rol ror: @ $a0, $t0, $t1
seq sne sge sgeu sgt sgtu sle sleu div divu rem remu: @ $a0, $t0, $t1
add addu sub subu and or xor mul addi addiu andi ori xori slti sltiu seq sne sge sgt sle div rem: @ $a0, $t0, 100
addu subu mul seq sgt: @ $a0, $t0, 100000
sll srl sra rol ror: @ $a0, $t0, 5
move not neg negu clz clo abs: @ $a0, $t0
mult multu madd maddu msub msubu div divu: mthi $t1; mtlo $t0; @ $t0, $t1; mfhi $t2; mflo $a0; xor $a0, $a0, $t2
beq bne blt bltu ble bleu bgt bgtu bge bgeu: @ $t0, $t1, taken
beq bne blt bltu ble bgt bge bgeu: @ $t0, 7, taken
beqz bnez bgez bgtz blez bltz bgezal bltzal: @ $t0, taken
j b jal: @ taken
jr jalr: la $t2, taken; @ $t2
li lui: @ $a0, 40000
nop: @
lw lh lhu lb lbu: sw $t0, cell; @ $a0, cell
sw sh sb: la $t2, cell; sw $t1, ($t2); @ $t0, 0($t2); lw $a0, cell
l.s lwc1: s.s $f2, cell; @ $f0, cell; mfc1 $a0, $f0
l.d ldc1: s.d $f6, cell; @ $f0, cell; mfc1 $a0, $f1
swc1 sdc1: @ $f6, cell; lw $a0, cell
add.s sub.s mul.s div.s: @ $f0, $f2, $f4; mfc1 $a0, $f0
add.d sub.d mul.d div.d: @ $f0, $f6, $f8; mfc1 $a0, $f1
neg.s abs.s mov.s cvt.w.s trunc.w.s floor.w.s ceil.w.s: @ $f0, $f2; mfc1 $a0, $f0
neg.d abs.d mov.d: @ $f0, $f6; mfc1 $a0, $f1
cvt.s.d cvt.w.d trunc.w.d floor.w.d ceil.w.d: @ $f0, $f6; mfc1 $a0, $f0
sqrt.s round.w.s: abs.s $f0, $f2; @ $f0, $f0; mfc1 $a0, $f0
sqrt.d round.w.d: abs.d $f0, $f6; @ $f0, $f0; mfc1 $a0, $f0
cvt.d.w: mtc1 $t0, $f0; @ $f0, $f0; mfc1 $a0, $f1
lwl lwr ulw ulh ulhu: sw $t0, cell; sw $t1, cell+4; la $t2, cell; @ $a0, 1($t2)
swl swr usw ush: sw $t1, cell; @ $t0, cell+1; lw $a0, cell
ll: sw $t0, cell; @ $a0, cell
mulo mulou: andi $t0, $t0, 999; andi $t1, $t1, 999; @ $a0, $t0, $t1
teq tlt tltu: @ $t2, $zero
movf movt: c.lt.s $f2, $f4; @ $a0, $t0, 0
movn.s movz.s: @ $f0, $f2, $t0; mfc1 $a0, $f0
c.eq.s c.lt.s c.le.s: @ $f2, $f4; bc1t taken
c.eq.d c.lt.d c.le.d: @ $f6, $f8; bc1f taken";
const IN_MARS: &str = "
subi subiu andi ori xori: @ $a0, $t0, 100000
mulu: @ $a0, $t0, $t1
c.eq.s c.lt.s: @ 3, $f2, $f4; bc1f 3, taken";
/// The last three are in MARS too, but its port to JavaScript crashes on them.
const IN_SPIM: &str = "
li.s: @ $f0, 1.5; mfc1 $a0, $f0
li.d: @ $f0, 1.5; mfc1 $a0, $f1
bal: @ taken
beql bnel: @ $t0, $t1, taken; li $a0, 9
c.olt.s c.ule.s c.ueq.s c.ngt.s: @ $f2, $f4; bc1t taken
ld: sw $t0, cell; sw $t1, cell+4; @ $a0, cell; xor $a0, $a0, $a1
sd: @ $t0, cell; lw $a0, cell+4
mfc1.d: @ $a0, $f6; xor $a0, $a0, $a1";

fn program(mnemonics: &str, code: &str) -> String {
    let mut text = String::from(".data\ncell: .double 0.0\n.text\n.globl main\nmain:\n");
    let pairs = [(7, 7), (-130, 9), (0, -3), (1_000_001, -77_777), (-40_000, -40_001)];
    for (number, (mnemonic, (left, right))) in
        mnemonics.split(' ').flat_map(|each| pairs.map(|pair| (each, pair))).enumerate()
    {
        let lines = format!(
            "li $t0, {left}; li $t1, {right}; li $t2, 3; mtc1 $t2, $f0; cvt.s.w $f0, $f0; mtc1 $t0, $f2; cvt.s.w $f2, $f2; \
             div.s $f2, $f2, $f0; mtc1 $t1, $f4; cvt.s.w $f4, $f4; div.s $f4, $f4, $f0; cvt.d.s $f6, $f2; cvt.d.s $f8, $f4; \
             li $a0, 55; {code}; xori $a0, $a0, 1; taken: li $v0, 1; syscall; li $a0, 10; li $v0, 11; syscall; "
        );
        text += &lines.replace("; ", "\n").replace('@', mnemonic).replace("taken", &format!("taken{number}"));
    }
    text + "li $v0, 10\nsyscall\n"
}

#[test]
fn each_instruction_agrees() {
    for (table, on_spim, on_mars) in [(IN_BOTH, true, true), (IN_MARS, false, true), (IN_SPIM, true, false)] {
        table.trim().par_lines().for_each(|line| {
            let (mnemonics, code) = line.split_once(": ").unwrap();
            let text = program(mnemonics, code);
            let ours = Program::new("each.s", &text).run(Engine::Mips, Level::O0);
            assert_eq!(ours.output.lines().count(), 5 * mnemonics.split(' ').count(), "{line}");
            let like = |simulator| {
                let mut options = RunOptions::default();
                options.statistics = true;
                let (behaviour, _, run) =
                    Program::new("each.s", &text).like(simulator).run_with(Engine::Mips, Level::O0, options);
                assert_eq!(behaviour, ours, "like {simulator:?}: {line}");
                (behaviour, run.statistics.unwrap().instructions())
            };
            if on_spim {
                assert_eq!(like(Simulator::Spim).0, spim(&text, b""), "on spim: {line}");
            }
            if on_mars {
                assert_eq!(like(Simulator::Mars), mars(&text, b""), "on MARS: {line}");
            }
        });
    }
}

#[test]
fn macros_and_directives_agree_with_mars() {
    let program = load(&testdata("assembly/macros.s"));
    assert_eq!(program.run(Engine::Mips, Level::O0), mars(&program.text, b"").0);
}

#[test]
fn the_differences_are_those_of_the_real_spim() {
    for &(code, input, _, expected) in differences::ROWS {
        let text = differences::program(code, input, Simulator::Spim).text;
        let output = Scratch::with(&[("row.s", &text)]).run(&["spim", "-file", "row.s"], input.as_bytes());
        let [printed, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let found = match printed.splitn(6, '\n').last().unwrap() {
            _ if errors.contains("(parser)") => REFUSED,
            "" if !errors.is_empty() => STOPS,
            after_banner => after_banner,
        };
        assert_eq!(found, expected, "{code}");
    }
}
