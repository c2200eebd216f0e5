//! Each request gets one reply, which is JSON and has either answers or an error.

#![no_main]

use std::collections::HashMap;

use serde_json::value::RawValue;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let lines = bytes.split(|&byte| byte == b'\n');
    let requests = lines.clone().filter(|line| line.iter().any(u8::is_ascii_graphic)).count();
    for program in &*epilog_fuzz::PROGRAMS {
        let replies = epilog_checker::fuzzing::batch(program, bytes).unwrap();
        assert!((requests..=lines.clone().count()).contains(&replies.lines().count()), "{replies}");
        for reply in replies.lines() {
            let fields: HashMap<&str, &RawValue> = serde_json::from_str(reply).unwrap();
            assert_ne!(fields.contains_key("answers"), fields.contains_key("error"), "{reply}");
        }
    }
});
