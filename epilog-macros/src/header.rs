//! The `pub mod name;` that a block begins with.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Ident, Token, Visibility};

pub struct Header {
    /// The path of the `epilog` crate, under whatever name the user has given it.
    pub library: TokenStream,
    attributes: Vec<Attribute>,
    visibility: Visibility,
    name: Ident,
}

pub fn is_punct(token: &TokenTree, wanted: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == wanted)
}

impl Header {
    /// Splits the macro's input into the header and the rules.
    pub fn split(input: TokenStream) -> syn::Result<(Self, Vec<TokenTree>)> {
        let mut tokens = input.into_iter();
        let library = tokens.by_ref().take_while(|token| !is_punct(token, ';')).collect();
        let mut rules: Vec<TokenTree> = tokens.collect();
        // Settings such as `#![dialect(epilogjs)]` may come first, and belong to the rules.
        let start = 3 * rules
            .chunks_exact(3)
            .take_while(|three| is_punct(&three[0], '#') && is_punct(&three[1], '!'))
            .count();
        let end =
            rules.iter().position(|token| is_punct(token, ';')).map_or(rules.len(), |end| end + 1).max(start);
        let place = rules.get(start).map_or_else(Span::call_site, TokenTree::span);
        let parse = |input: ParseStream<'_>| {
            let (attributes, visibility) = (input.call(Attribute::parse_outer)?, input.parse()?);
            let (_, name, _): (Token![mod], _, Token![;]) = (input.parse()?, input.parse()?, input.parse()?);
            Ok(Self { library, attributes, visibility, name })
        };
        match parse.parse2(rules.drain(start..end).collect()) {
            Ok(header) => Ok((header, rules)),
            Err(_) => Err(syn::Error::new(
                place,
                "the block must begin by naming its module, as in `pub mod rules;`",
            )),
        }
    }

    pub fn module(&self, items: &TokenStream) -> TokenStream {
        let Self { attributes, visibility, name, .. } = self;
        let documented = attributes.iter().any(|attribute| attribute.path().is_ident("doc"));
        let summary = (!documented).then(|| quote!(#[doc = "Compiled Epilog rules."]));
        quote! {
            #summary
            #(#attributes)*
            #visibility mod #name { #items }
        }
    }
}
