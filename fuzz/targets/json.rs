//! Any bytes are either refused as JSON, or give facts that can be saved.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| epilog_fuzz::load("cost.json", bytes));
