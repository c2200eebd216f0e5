//! Numbers that stand for things. Each kind has a type of its own, so that one cannot be taken for another.

/// A slice that is indexed by one kind of id.
pub use typed_index_collections::TiSlice as IdSlice;
/// A list that is indexed by one kind of id.
pub use typed_index_collections::TiVec as IdVec;

/// Declares kinds of id. Each is 32 bits wide, indexes an [`IdVec`], and displays as its number.
///
/// The field is for generated code, where rustc takes in a literal more quickly than a call.
#[macro_export]
macro_rules! ids {
    ($($(#[$attribute:meta])* $visibility:vis struct $name:ident;)+) => {$(
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(#[doc(hidden)] pub u32);

        impl $name {
            /// The id of the item at this place in its list.
            #[inline]
            pub const fn new(index: usize) -> Self {
                assert!(index <= u32::MAX as usize, "an id fits in 32 bits");
                Self(index as u32)
            }

            /// The place of the item in its list.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl From<usize> for $name {
            #[inline]
            fn from(index: usize) -> Self {
                Self::new(index)
            }
        }

        impl From<$name> for usize {
            #[inline]
            fn from(id: $name) -> Self {
                id.index()
            }
        }

        impl ::core::fmt::Display for $name {
            fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                self.0.fmt(formatter)
            }
        }
    )+};
}

ids! {
    /// A base relation or a view of a [`Schema`](crate::Schema).
    pub struct PredicateId;
    /// An operation of a [`Schema`](crate::Schema).
    pub struct OperationId;
    /// A view rule, an operation rule or a definition, among all those of its program.
    pub struct RuleId;
}
