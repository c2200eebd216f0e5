//! Each request gets one reply, which is JSON and has either answers or an error.

#![no_main]

use std::collections::HashMap;
use std::io::Cursor;

use epilog_session::Session;
use epilog_session::batch::{BlockReplies, LineBlock, MAX_BLOCK, RequestLines, Responder};
use serde_json::value::RawValue;

fn reply_to_all(session: &mut Session, requests: &[u8]) -> String {
    // The mark keeps bytes that look like UTF-16 from being read so, which would change the number of lines.
    let marked = ["\u{feff}".as_bytes(), requests].concat();
    let mut lines = RequestLines::new(Box::new(Cursor::new(marked)));
    let mut responder = Responder::new(session);
    let mut block = LineBlock::default();
    let mut replies = BlockReplies::default();
    while lines.take(MAX_BLOCK, &mut block).unwrap() {
        responder.reply_to_block(&block, &mut replies);
    }
    replies.lines
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let lines = bytes.split(|&byte| byte == b'\n');
    let requests = lines.clone().filter(|line| line.iter().any(u8::is_ascii_graphic)).count();
    for program in &*epilog_fuzz::PROGRAMS {
        let replies = reply_to_all(&mut epilog_fuzz::open(program), bytes);
        assert!((requests..=lines.clone().count()).contains(&replies.lines().count()), "{replies}");
        for reply in replies.lines() {
            let fields: HashMap<&str, &RawValue> = serde_json::from_str(reply).unwrap();
            assert_ne!(fields.contains_key("answers"), fields.contains_key("error"), "{reply}");
        }
    }
});
