//! The expected values are mpmath's, for the exact decimal arguments.

use crate::{call, check, failure};

/// How far a value may be from the true one, as a part of that.
const TOLERANCE: &str = "2e-15";

/// Spells out a number such as `-1.5e-7`.
fn without_exponent(number: &str) -> String {
    let Some((digits, exponent)) = number.split_once('e') else { return number.to_owned() };
    let exponent: i32 = exponent.parse().unwrap();
    let zeros = "0".repeat(exponent.unsigned_abs() as usize);
    let factor = if exponent < 0 { format!("0.{}1", &zeros[1..]) } else { format!("1{zeros}") };
    call(&format!("times({digits},{factor})"))
}

fn is_close(found: &str, expected: &str) -> bool {
    let ratio = call(&format!("quotient({found},{})", without_exponent(expected)));
    let error = call(&format!("minus({ratio},1)"));
    call(&format!("leq({},{})", error.trim_start_matches('-'), without_exponent(TOLERANCE))) == "[]"
}

/// Checks lines of the form `call => value`, in which numbers may have exponents.
fn check_closely(cases: &str) {
    for line in cases.trim().lines() {
        let (text, expected) = line.split_once("=>").unwrap();
        let (name, arguments) = text.trim().trim_end_matches(')').split_once('(').unwrap();
        let arguments: Vec<_> = arguments.split(',').map(without_exponent).collect();
        let text = format!("{name}({})", arguments.join(","));
        match expected.trim() {
            "overflow" => assert!(failure(&text).starts_with("overflow"), "{line}"),
            exact @ ("" | "0") => assert_eq!(call(&text), exact, "{line}"),
            expected => {
                let found = call(&text);
                assert!(is_close(&found, expected), "{line}, but it is {found}");
            }
        }
    }
}

/// `tests/irrational.py` writes the file.
#[test]
fn seeded_calls_keep_their_digits() {
    check_closely(include_str!("irrational.txt"));
}

#[test]
fn the_argument_is_the_decimal_and_not_its_nearest_float() {
    check_closely(
        "atanh(-0.9999999) => -8.4056213907591319238
         atanh(0.99999999999999999999) => 23.372424520220429495
         acosh(1.0000000001) => 0.000014142135623613099358
         acos(0.9999999999) => 0.000014142135623848801618
         log(1.0000000001) => 9.9999999995e-11
         log1p(-0.9999999999) => -23.02585092994045684
         sin(3.141592653589793) => 2.3846264338327950288e-16
         sin(1e23) => 0.70114063986107846947
         tan(1.5707963267948966) => 51998506188720270.66
         exp(-740) => 4.1887398800480489395e-322
         pow(1.0001,10000.5) => 2.7182818307240535903
         hypot(1e-200,1e-200) => 1.4142135623730950488e-200",
    );
}

#[test]
fn the_ends_of_a_domain_are_exact() {
    check(
        "acos(1) => 0
         acos(-1) => 3.141592653589793
         asin(-1) => -1.5707963267948966
         asin(1.00000000000000000001) =>
         acosh(1) => 0
         acosh(0.99999999999999999999) =>
         acosh(-1) =>
         atanh(1) =>
         atanh(-1) =>
         log(1) => 0
         log1p(-1) =>
         pow(0,0.5) => 0
         pow(0,-0.5) =>",
    );
}

#[test]
fn values_that_end_come_out_whole() {
    check(
        "pow(4,10.5) => 2097152
         pow(1024,3.1) => 2147483648
         pow(1000000,2.5) => 1000000000000000
         pow(0.01,-20.5) => 100000000000000000000000000000000000000000
         log2(1024) => 10
         log10(0.001) => -3",
    );
    assert_eq!(call(&format!("log10({})", without_exponent("1e-5000"))), "-5000");
}

#[test]
fn a_32_bit_float_is_rounded_to_only_once() {
    check("fround(1.00000005960464477539062500000001) => 1.0000001192092896");
    assert_eq!(call(&format!("fround({})", without_exponent("1e-400"))), "0");
}
