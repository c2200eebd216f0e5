//! How generated code spells the registers, values and relations of a routine.

use epilog_term::Value;
use epilog_term::shapes::RelationId;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use crate::emit::constants::{AsConstant, RelationHomes};
use crate::plan::data::{Operand, PieceId, Register, ReuseKey, RoutineId, RuleRoutine};

/// The name of the function for a piece of a routine.
pub(in crate::emit) fn function_name(routine: RoutineId, piece: PieceId) -> Ident {
    if piece == PieceId::FIRST {
        format_ident!("rule{}", routine.index())
    } else {
        format_ident!("rule{}_{}", routine.index(), piece.index())
    }
}

#[derive(Clone, Copy)]
pub(super) struct RoutineSpelling<'a> {
    pub id: RoutineId,
    pub routine: &'a RuleRoutine,
    pub homes: &'a RelationHomes,
}

impl RoutineSpelling<'_> {
    /// A register is called after its variable, if Rust can spell that. Its number keeps it apart from all else.
    pub fn register(self, register: Register) -> Ident {
        if register == Register::SEED {
            return format_ident!("group");
        }
        let letters = self.routine.names[register].iter().flat_map(|name| name.chars());
        let name = letters.filter(char::is_ascii_alphanumeric).collect::<String>().to_ascii_lowercase();
        if name.starts_with(|letter: char| letter.is_ascii_alphabetic()) {
            format_ident!("{name}_{}v", register.index())
        } else {
            format_ident!("r{}", register.index())
        }
    }

    /// An array of registers, as an expression or a pattern.
    pub fn registers(self, registers: &[Register]) -> TokenStream {
        let names = registers.iter().map(|&register| self.register(register));
        quote!([#(#names),*])
    }

    pub fn constant(self, value: Value) -> TokenStream {
        let Value(bits) = value;
        let bits = Literal::u32_unsuffixed(bits);
        if value == Value::ANY { quote!(V::ANY) } else { quote!(V(#bits)) }
    }

    pub fn value(self, operand: Operand) -> TokenStream {
        match operand {
            Operand::Register(register) => self.register(register).into_token_stream(),
            Operand::Constant(value) => self.constant(value),
        }
    }

    /// A slice of values.
    pub fn values(self, operands: &[Operand]) -> TokenStream {
        let values = operands.iter().map(|&operand| self.value(operand));
        quote!(&[#(#values),*])
    }

    pub fn piece(self, piece: PieceId) -> Ident {
        function_name(self.id, piece)
    }

    /// The two arguments by which the engine finds remembered work.
    pub fn reuse_key(self, key: &ReuseKey) -> TokenStream {
        let step = key.step.spelled();
        let inputs = self.values(&key.inputs);
        quote!(#step, #inputs)
    }

    /// Functions name a relation by its home, and not by its id.
    pub fn relation(self, relation: RelationId) -> TokenStream {
        self.homes.of(relation)
    }
}
