//! How plain data is spelled as constant expressions: numbers, ids, lists and structs.
//!
//! The names are those that `epilog_runtime::engine` exports.

use epilog_term::shapes::{CallId, IndexId, RelationId, ReuseId, StratumId};
use epilog_term::{Dialect, IdVec, OperationId, PredicateId, RuleId};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};

use crate::plan::data::{Plan, Storage};

/// What has a spelling as a constant.
pub(super) trait AsConstant {
    fn spelled(&self) -> TokenStream;
}

/// Spells a struct whose fields are all [`AsConstant`].
macro_rules! spelled_struct {
    ($name:ident { $($field:ident: $value:expr),+ $(,)? }) => {{
        let fields = [$({
            let value = $value.spelled();
            ::quote::quote!($field: #value)
        }),+];
        ::quote::quote!($name { #(#fields),* })
    }};
}

pub(super) use spelled_struct;

macro_rules! spelled_as_tokens {
    ($($type:ty),+) => {$(
        impl AsConstant for $type {
            fn spelled(&self) -> TokenStream {
                self.to_token_stream()
            }
        }
    )+};
}

spelled_as_tokens!(bool, String, Ident, Literal, TokenStream);

/// An id is built with its constructor and not with `new`, since rustc would have to check and run each call.
macro_rules! spelled_as_ids {
    ($($id:ident),+) => {$(
        impl AsConstant for $id {
            fn spelled(&self) -> TokenStream {
                let number = self.index().spelled();
                quote!($id(#number))
            }
        }
    )+};
}

spelled_as_ids!(PredicateId, OperationId, RuleId, RelationId, StratumId, CallId, IndexId, ReuseId);

impl AsConstant for usize {
    fn spelled(&self) -> TokenStream {
        Literal::usize_unsuffixed(*self).into_token_stream()
    }
}

impl AsConstant for Dialect {
    fn spelled(&self) -> TokenStream {
        match self {
            Self::Textbook => quote!(Dialect::Textbook),
            Self::EpilogJs => quote!(Dialect::EpilogJs),
        }
    }
}

impl<T: AsConstant> AsConstant for Option<T> {
    fn spelled(&self) -> TokenStream {
        match self.as_ref().map(T::spelled) {
            Some(value) => quote!(Some(#value)),
            None => quote!(None),
        }
    }
}

impl<T: AsConstant> AsConstant for [T] {
    fn spelled(&self) -> TokenStream {
        slice(self.iter().map(T::spelled))
    }
}

/// A reference to a slice of some items.
pub(super) fn slice(items: impl Iterator<Item = TokenStream>) -> TokenStream {
    quote!(&[#(#items),*])
}

/// The same, for a table that is indexed by ids.
pub(super) fn id_slice(items: impl Iterator<Item = TokenStream>) -> TokenStream {
    let items = slice(items);
    quote!(IdSlice::from_ref(#items))
}

/// For each relation of a plan, the engine's `RelationHome`: its storage, and how many like it come before.
pub(super) struct RelationHomes(IdVec<RelationId, TokenStream>);

impl RelationHomes {
    pub fn new(plan: &Plan) -> Self {
        let mut stored = 0_usize;
        let mut derived = 0;
        let mut fixed = 0;
        let mut homes = IdVec::new();
        for relation in &plan.relations {
            let (variant, count) = match relation.storage {
                Storage::Stored => (quote!(Stored), &mut stored),
                Storage::Derived => (quote!(Derived), &mut derived),
                Storage::Fixed => (quote!(Fixed), &mut fixed),
            };
            let place = count.spelled();
            *count += 1;
            homes.push(quote!(#variant(#place)));
        }
        Self(homes)
    }

    pub fn of(&self, relation: RelationId) -> TokenStream {
        self.0[relation].clone()
    }
}
