//! Superinstructions: one handler does a common sequence of operations, and so saves the dispatches between them.
//!
//! A dispatch, which is the jump to the code for the next operation, takes longer than most operations do.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Kind::{self, *};
use super::Op;
use super::step::{Flow, Registers};
use super::thread::Node;
use crate::hir::BinaryOp::*;
use crate::hir::Relation::*;
use crate::hir::UnaryOp::*;

/// The most operations in a sequence. Only the last of them may jump.
pub const LONGEST: usize = 3;

/// The handlers, by their sequences.
pub struct Handlers(FxHashMap<&'static [Kind], Handler>);

impl Handlers {
    pub fn new() -> Handlers {
        Handlers(SEQUENCES.iter().copied().collect())
    }

    /// The handler of the longest sequence that `ops` start with, and the length of that sequence.
    pub fn longest_match(&self, ops: &[Op]) -> (Handler, u8) {
        let kinds: SmallVec<[Kind; LONGEST]> = ops.iter().take(LONGEST).map(|op| op.kind).collect();
        for length in (1..=kinds.len()).rev() {
            if let Some(&handler) = self.0.get(&kinds[..length]) {
                return (handler, length as u8);
            }
        }
        (Handler::Other, 1)
    }
}

/// Makes three things of the list below: the type `Handler`, the table `SEQUENCES`, and the function `dispatch`.
macro_rules! handlers {
    ($($name:ident = $($kind:expr),+;)+) => {
        #[derive(Clone, Copy)]
        pub enum Handler {
            $($name,)+
            /// For a rare operation. It takes a second dispatch, on the kind.
            Other,
        }

        const SEQUENCES: &[(&[Kind], Handler)] = &[$((&[$($kind),+], Handler::$name)),+];

        /// Does the operations of a node. Gives the next node, or the index of the operation that is stuck.
        #[inline(always)]
        pub fn dispatch<'t>(node: &Node<'t>, registers: &mut Registers<'_, 't>) -> Result<&'t Node<'t>, usize> {
            let mut ops = node.ops.iter().zip(node.index..);
            macro_rules! step {
                ($own_kind:expr) => {
                    let (op, index) = ops.next().expect("no sequence is longer than `LONGEST`");
                    match registers.step($own_kind, op, node) {
                        Some(Flow::Onward) => {}
                        Some(Flow::To(next)) => return Ok(next),
                        None => return Err(index),
                    }
                };
            }
            match node.handler {
                $(Handler::$name => {
                    $(step!($kind);)+
                })+
                Handler::Other => {
                    step!(node.ops[0].kind);
                }
            }
            Ok(node.onward())
        }
    };
}

handlers! {
    // One operation.
    Const = Const;
    Add = Binary(Add);
    Sub = Binary(Sub);
    Mul = Binary(Mul);
    Div = Binary(Div);
    Rem = Binary(Rem);
    And = Binary(And);
    Or = Binary(Or);
    Xor = Binary(Xor);
    AddConst = BinaryConst(Add);
    MulConst = BinaryConst(Mul);
    DivConst = BinaryConst(Div);
    RemConst = BinaryConst(Rem);
    AndConst = BinaryConst(And);
    XorConst = BinaryConst(Xor);
    ShlConst = BinaryConst(Shl);
    ShrConst = BinaryConst(Shr);
    FloatAdd = Binary(FloatAdd);
    FloatSub = Binary(FloatSub);
    FloatMul = Binary(FloatMul);
    FloatDiv = Binary(FloatDiv);
    FloatMulConst = BinaryConst(FloatMul);
    Neg = Unary(Neg);
    Odd = Unary(Odd);
    ToFloat = Unary(ToFloat);
    Address = Address;
    ByteAddress = ByteAddress;
    ParentAddress = OuterAddress { links_out: 1 };
    LoadGlobal = LoadGlobal;
    StoreGlobal = StoreGlobal;
    Load = Load;
    LoadLocal = LoadLocal;
    LoadWord = LoadBytes(4);
    LoadChar = LoadSignedBytes(1);
    Store = Store;
    StoreConst = StoreConst;
    StoreLocal = StoreLocal;
    StoreWord = StoreBytes(4);
    StoreChar = StoreBytes(1);
    Typed = Typed;
    Check = Check;
    Jump = Jump;
    IfEq = If(Eq);
    IfNe = If(Ne);
    IfLt = If(Lt);
    IfLe = If(Le);
    IfEqConst = IfConst(Eq);
    IfNeConst = IfConst(Ne);
    IfLeConst = IfConst(Le);
    IfGtConst = IfConst(Gt);
    Call = Call;
    Return = Return;
    ReturnValue = ReturnValue;

    // Elements, as in `a[i + j]` and `a[i][j]`.
    AddLoad = Binary(Add), Load;
    AddLoadLocal = Binary(Add), LoadLocal;
    AddStore = Binary(Add), Store;
    AddStoreConst = Binary(Add), StoreConst;
    AddAddLoad = Binary(Add), Binary(Add), Load;
    MulConstAddLoad = BinaryConst(Mul), Binary(Add), Load;
    MulConstAddAdd = BinaryConst(Mul), Binary(Add), Binary(Add);
    MulAddAdd = Binary(Mul), Binary(Add), Binary(Add);
    CheckLoad = Check, Load;
    LoadLoad = Load, Load;
    LoadAdd = Load, Binary(Add);
    LoadAddConst = Load, BinaryConst(Add);
    LoadMul = Load, Binary(Mul);
    LoadFloatMul = Load, Binary(FloatMul);

    // Arithmetic, as in `a * b + c`.
    AddAdd = Binary(Add), Binary(Add);
    AddConstAdd = BinaryConst(Add), Binary(Add);
    AddRemConst = Binary(Add), BinaryConst(Rem);
    AddConstAddConst = BinaryConst(Add), BinaryConst(Add);
    SubAdd = Binary(Sub), Binary(Add);
    MulAdd = Binary(Mul), Binary(Add);
    MulConstAdd = BinaryConst(Mul), Binary(Add);
    MulConstAddConst = BinaryConst(Mul), BinaryConst(Add);
    FloatAddStore = Binary(FloatAdd), Store;
    FloatMulFloatAddStore = Binary(FloatMul), Binary(FloatAdd), Store;
    FloatMulFloatAdd = Binary(FloatMul), Binary(FloatAdd);

    // Globals as operands.
    LoadGlobalLoadGlobal = LoadGlobal, LoadGlobal;
    LoadGlobalAdd = LoadGlobal, Binary(Add);
    LoadGlobalAddConstStoreGlobal = LoadGlobal, BinaryConst(Add), StoreGlobal;
    StoreGlobalLoadGlobal = StoreGlobal, LoadGlobal;
    LoadGlobalIfNe = LoadGlobal, If(Ne);
    LoadGlobalIfLt = LoadGlobal, If(Lt);
    LoadGlobalIfLe = LoadGlobal, If(Le);
    ParentAddressLoad = OuterAddress { links_out: 1 }, Load;

    // Tests of an element.
    LoadIfEqConst = Load, IfConst(Eq);
    LoadIfNeConst = Load, IfConst(Ne);
    AddLoadIfEqConst = Binary(Add), Load, IfConst(Eq);
    AddLoadIfNeConst = Binary(Add), Load, IfConst(Ne);
    LoadIfLt = Load, If(Lt);
    LoadIfLe = Load, If(Le);

    // The ends of loops, as in `a[i] = x; i = i + 1`, and then the test.
    AddIfLt = Binary(Add), If(Lt);
    AddIfLe = Binary(Add), If(Le);
    AddIfLeConst = Binary(Add), IfConst(Le);
    AddConstIfLt = BinaryConst(Add), If(Lt);
    AddConstIfLe = BinaryConst(Add), If(Le);
    AddConstIfLeConst = BinaryConst(Add), IfConst(Le);
    AddConstIfGtConst = BinaryConst(Add), IfConst(Gt);
    AddConstLoadGlobalIfLt = BinaryConst(Add), LoadGlobal, If(Lt);
    StoreAddConst = Store, BinaryConst(Add);
    StoreAddConstIfLt = Store, BinaryConst(Add), If(Lt);
    StoreAddConstIfLe = Store, BinaryConst(Add), If(Le);
    StoreAddConstIfLeConst = Store, BinaryConst(Add), IfConst(Le);
    StoreConstAddConstIfLt = StoreConst, BinaryConst(Add), If(Lt);
    StoreConstAddConstIfLeConst = StoreConst, BinaryConst(Add), IfConst(Le);

    // Arguments and results. `AddConst` also copies a variable.
    AddConstCall = BinaryConst(Add), Call;
    AddConstAddConstCall = BinaryConst(Add), BinaryConst(Add), Call;
    AddReturnValue = Binary(Add), ReturnValue;
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_sequence_is_listed_once_and_jumps_only_at_its_end() {
        assert_eq!(Handlers::new().0.len(), SEQUENCES.len());
        for (sequence, _) in SEQUENCES {
            let before_last = &sequence[..sequence.len() - 1];
            assert!(sequence.len() <= LONGEST && !before_last.iter().any(|kind| kind.has_target()), "{sequence:?}");
        }
    }
}
