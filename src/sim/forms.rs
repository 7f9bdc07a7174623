//! The operands with which MARS and SPIM take each instruction.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::dialect::Simulator;
use super::operand::{Address, Operand};

/// A line is mnemonics, and then their forms. A letter of a form is an operand: see [`KINDS`]. `-` is no operand.
const IN_BOTH: &str = "
add addu sub subu mul mulo mulou rem remu seq sne sge sgeu sgt sgtu sle sleu: rrr rri
div divu: rr rrr rri
and or xor: rrr rru ru
nor slt sltu movn movz sllv srlv srav: rrr
addi addiu slti sltiu: rrs
andi ori xori: rru ru
sll srl sra: rr5
rol ror: rrr rr5
move not neg negu abs clo clz mult multu madd maddu msub msubu teq tne tge tgeu tlt tltu mfc0 mtc0: rr
teqi tnei tgei tgeiu tlti tltiu: rs
mfhi mflo mthi mtlo jr: r
li: ri
lui: ru
la lw lh lhu lb lbu lwl lwr ll ld ulw ulh ulhu sw sh sb swl swr sc sd usw ush: ra
lwc1 ldc1 l.s l.d swc1 sdc1 s.s s.d: fa
beq bne blt bltu ble bleu bgt bgtu bge bgeu: rrl ril
beqz bnez bgez bgtz blez bltz bgezal bltzal: rl
b j jal: l
jalr: r rr
bc1t bc1f: l cl
nop syscall eret: -
break: u
mfc1 mtc1 mfc1.d mtc1.d: rf
movf movt: rrc
movf.s movf.d movt.s movt.d: ff ffc
movn.s movn.d movz.s movz.d: ffr
add.s add.d sub.s sub.d mul.s mul.d div.s div.d: fff
mov.s mov.d abs.s abs.d neg.s neg.d sqrt.s sqrt.d cvt.s.d cvt.s.w cvt.d.s cvt.d.w cvt.w.s cvt.w.d: ff
trunc.w.s trunc.w.d round.w.s round.w.d floor.w.s floor.w.d ceil.w.s ceil.w.d: ff
c.eq.s c.eq.d c.lt.s c.lt.d c.le.s c.le.d: ff cff";

const IN_MARS: &str = "
addi addiu subi subiu: rri
andi ori xori: rri ri
mulu: rrr rri
movf movt: rr
break: -";

const IN_SPIM: &str = "
add addu sub subu and or xor nor slt sltu: rrk rk
mul mulo mulou div divu rem remu seq sne sge sgeu sgt sgtu sle sleu: rrk
addi addiu slti sltiu: rs rrl
sll srl sra: rrr
sllv srlv srav: rr5 r5
li: rk
li.s li.d: fx
beql bnel: rrl ril
bgezl bgtzl blezl bltzl bgezall bltzall: rl
bc1tl bc1fl: l cl
j jal jr jalr: l r rr
bal: l
mfc1 mtc1 mfc1.d mtc1.d cfc1 ctc1: rr rf
sync: - u
ssnop: -
c.f.s c.un.s c.ueq.s c.olt.s c.ult.s c.ole.s c.ule.s c.sf.s c.ngle.s c.seq.s c.ngl.s c.nge.s c.ngt.s: ff cff
c.f.d c.un.d c.ueq.d c.olt.d c.ult.d c.ole.d c.ule.d c.sf.d c.ngle.d c.seq.d c.ngl.d c.nge.d c.ngt.d: ff cff";

/// Each kind of operand, and how a message shows it.
const KINDS: [(u8, &str); 11] = [
    (b'r', "$t0"),
    (b'f', "$f0"),
    (b'c', "0..7"),
    (b'5', "0..31"),
    (b's', "-32768..32767"),
    (b'u', "0..65535"),
    (b'i', "number"),
    (b'k', "constant"),
    (b'x', "1.5"),
    (b'l', "label"),
    (b'a', "address"),
];

fn is_of_kind(operand: &Operand, kind: u8) -> bool {
    use Operand::*;
    matches!(
        (kind, operand),
        (b'r', Register(_))
            | (b'f', FloatRegister(_))
            | (b'c', Integer(0..8))
            | (b'5', Integer(0..32))
            | (b's', Integer(-32768..32768))
            | (b'u', Integer(0..65536))
            | (b'i' | b'k' | b'a', Integer(_))
            | (b'x', Real(_))
            | (b'k', Address(self::Address { base: None, .. }))
            | (b'l', Address(self::Address { has_offset: false, base: None, .. }))
            | (b'a', Address(_))
    )
}

type Table = FxHashMap<&'static str, Vec<&'static str>>;

/// In the order of [`Simulator`].
static TABLES: LazyLock<[Table; 2]> = LazyLock::new(|| {
    [IN_MARS, IN_SPIM].map(|own| {
        let mut table = Table::default();
        for (names, forms) in IN_BOTH.lines().chain(own.lines()).filter_map(|line| line.split_once(": ")) {
            for name in names.split(' ') {
                table.entry(name).or_default().extend(forms.split(' ').map(|form| form.trim_matches('-')));
            }
        }
        table
    })
});

pub fn knows(simulator: Simulator, name: &str) -> bool {
    TABLES[simulator as usize].contains_key(name)
}

pub fn takes(simulator: Simulator, name: &str, operands: &[Operand]) -> bool {
    let fits = |form: &&str| {
        form.len() == operands.len()
            && operands.iter().zip(form.bytes()).all(|(operand, kind)| is_of_kind(operand, kind))
    };
    TABLES[simulator as usize].get(name).is_some_and(|forms| forms.iter().any(fits))
}

/// The forms of an instruction in words, or nothing if the simulator lacks it.
pub fn advice(simulator: Simulator, name: &str) -> String {
    let mut spelt: Vec<String> = Vec::new();
    for form in TABLES[simulator as usize].get(name).into_iter().flatten() {
        let example = |kind| KINDS.iter().find(|(letter, _)| *letter == kind).map(|(_, example)| *example);
        let operands: Vec<&str> = form.bytes().filter_map(example).collect();
        spelt.push(format!("`{}`", format!("{name} {}", operands.join(", ")).trim_end()));
    }
    if spelt.is_empty() { String::new() } else { format!("write {}", spelt.join(" or ")) }
}
