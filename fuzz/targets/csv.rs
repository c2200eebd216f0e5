//! Any bytes are either refused as a table, or give facts that can be saved.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for name in ["cost.csv", "edge.tsv", "other.csv"] {
        epilog_fuzz::load(name, bytes);
    }
});
