//! The `pub mod name;` that a block begins with.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Ident, Token, Visibility};

use crate::tokens::is_punct;

pub struct ModuleHeader {
    /// The path of the `epilog` crate, under whatever name the user has given it.
    pub library: TokenStream,
    attributes: Vec<Attribute>,
    visibility: Visibility,
    name: Ident,
}

impl ModuleHeader {
    /// Splits the macro's input into the header and the rules.
    pub fn split(input: TokenStream) -> syn::Result<(Self, Vec<TokenTree>)> {
        let mut tokens = input.into_iter();
        let library = tokens.by_ref().take_while(|token| !is_punct(token, ';')).collect();
        let mut rules: Vec<TokenTree> = tokens.collect();
        // Settings such as `#![dialect(epilogjs)]` may come first, and belong to the rules.
        let start = settings_length(&rules);
        let semicolon = rules[start..].iter().position(|token| is_punct(token, ';'));
        let end = semicolon.map_or(rules.len(), |offset| start + offset + 1);
        let place = rules.get(start).map_or_else(Span::call_site, TokenTree::span);

        let parse = |input: ParseStream<'_>| Self::parse(library, input);
        match parse.parse2(rules.drain(start..end).collect()) {
            Ok(header) => Ok((header, rules)),
            Err(_) => Err(syn::Error::new(
                place,
                "the block must begin by naming its module, as in `pub mod rules;`",
            )),
        }
    }

    fn parse(library: TokenStream, input: ParseStream<'_>) -> syn::Result<Self> {
        let attributes = input.call(Attribute::parse_outer)?;
        let visibility = input.parse()?;
        input.parse::<Token![mod]>()?;
        let name = input.parse()?;
        input.parse::<Token![;]>()?;
        Ok(Self { library, attributes, visibility, name })
    }

    /// The module that the header announces, with these items.
    pub fn module(&self, items: &TokenStream) -> TokenStream {
        let Self { attributes, visibility, name, .. } = self;
        let is_documented = attributes.iter().any(|attribute| attribute.path().is_ident("doc"));
        let summary = if is_documented { quote!() } else { quote!(#[doc = "Compiled Epilog rules."]) };
        quote! {
            #summary
            #(#attributes)*
            #visibility mod #name { #items }
        }
    }
}

/// How many trees the settings at the start of a block take. Each is `#`, `!` and a group.
fn settings_length(trees: &[TokenTree]) -> usize {
    let mut rest = trees;
    while let [hash, bang, _group, after @ ..] = rest
        && is_punct(hash, '#')
        && is_punct(bang, '!')
    {
        rest = after;
    }
    trees.len() - rest.len()
}
