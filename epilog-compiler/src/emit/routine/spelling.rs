//! How generated code spells registers, constants and each kind of id.

use epilog_term::shapes::{CallId, IndexId, RelationId, StratumId};
use epilog_term::{OperationId, PredicateId, Value};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use crate::emit::number;
use crate::emit::tables::Places;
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
    pub places: &'a Places,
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
        let step = number(key.step.index());
        let inputs = self.values(&key.inputs);
        quote!(#step, #inputs)
    }

    pub fn relation(self, relation: RelationId) -> TokenStream {
        self.places.of(relation).into_token_stream()
    }

    pub fn index(self, index: IndexId) -> TokenStream {
        number(index.index()).into_token_stream()
    }

    pub fn call(self, call: CallId) -> TokenStream {
        number(call.index()).into_token_stream()
    }

    pub fn stratum(self, stratum: StratumId) -> TokenStream {
        number(stratum.index()).into_token_stream()
    }

    pub fn predicate(self, predicate: PredicateId) -> TokenStream {
        number(predicate.index()).into_token_stream()
    }

    pub fn operation(self, operation: OperationId) -> TokenStream {
        number(operation.index()).into_token_stream()
    }
}
